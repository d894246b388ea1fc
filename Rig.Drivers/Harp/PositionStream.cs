using Rig.Drivers.Devices;
using Rig.Models.Geometry;

namespace Rig.Drivers.Harp;

/// <summary>Delivers a board's ADC samples, and a counted gap wherever some are missing.</summary>
internal sealed class PositionStream(HarpBoard board, int bits)
{
    /// <summary>No table covers this share of the ADC's range between two samples.</summary>
    private const int LeapsPerRange = 64;

    private Numbered? _last;
    private Numbered? _doubted;
    private long _badBytes;

    public void NoteBadBytes(long count) => _badBytes += count;

    public void Add(HarpReading reading, long rigUs, SampleBuffer into)
    {
        var next = new Numbered(reading.Counts with { TimeUs = rigUs }, reading.SampleNumber);

        // A board that adjusts its clock can repeat a sample.
        if (rigUs < (_doubted ?? _last)?.Sample.TimeUs + (board.SamplePeriodUs / 4))
        {
            return;
        }

        // Without a CRC, one sample far from two neighbours that agree is taken for a false frame. A lasting jump is
        // real.
        var leaps = !board.IsOurs && _last is { } last && IsLeap(last.Sample, next.Sample);
        if (_doubted is { } doubted)
        {
            _doubted = null;
            if (leaps)
            {
                Deliver(doubted, into);
                leaps = IsLeap(doubted.Sample, next.Sample);
            }
            else
            {
                _badBytes += reading.Size;
            }
        }

        if (leaps)
        {
            _doubted = next;
            return;
        }

        Deliver(next, into);
    }

    private bool IsLeap(EncoderSample from, EncoderSample to)
    {
        var range = 1 << bits;
        foreach (var axis in AxisSet.Every)
        {
            var counts = Math.Abs(to[axis] - from[axis]);
            if (counts > range / LeapsPerRange && !SensorWrap.IsBetween(from[axis], to[axis], bits))
            {
                return true;
            }
        }

        return false;
    }

    private void Deliver(Numbered next, SampleBuffer into)
    {
        if (_last is { } last)
        {
            var (startUs, endUs) = (last.Sample.TimeUs, next.Sample.TimeUs);
            var lost = (ushort?)(next.Number - last.Number - 1)
                ?? (long)Math.Round((endUs - startUs) / (double)board.SamplePeriodUs) - 1;
            if (lost > 0)
            {
                var cause = GapCause.Of(_badBytes, lost);
                into.Gaps.Add(new StreamGap(SampleKind.Position, startUs, endUs, lost, _badBytes, cause));
            }
        }

        into.Positions.Add(next.Sample);
        (_last, _badBytes) = (next, 0);
    }

    private readonly record struct Numbered(EncoderSample Sample, ushort? Number);
}
