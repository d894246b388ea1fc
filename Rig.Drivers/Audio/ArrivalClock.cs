using Rig.Drivers.Clocks;
using Rig.Drivers.Devices;

namespace Rig.Drivers.Audio;

/// <summary>The time on the rig clock of one of a sound card's samples.</summary>
/// <param name="FollowsSlip">Samples went missing, or were added, since the last sample that was timed.</param>
internal readonly record struct SampleTime(long Sample, double TimeUs, bool FollowsSlip = false);

/// <summary>
/// Times a sound card's samples by when they reach the computer, which is late by the card's unknown latency. A block
/// that comes on time shows that no sample before it was dropped.
/// </summary>
internal sealed class ArrivalClock(int sampleHz)
{
    /// <summary>The quickest blocks scatter by less than this, so a smaller drop goes unnoticed.</summary>
    private const double OnTimeUs = 15_000;

    /// <summary>Blocks that stay late for this long are not catching up, so samples were dropped.</summary>
    private const long PatienceUs = 500_000;

    private const long WarmUpUs = 300_000;

    private ClockMap _map = new();
    private long? _warmAtUs;
    private (double ByUs, long AtUs) _leastLate = (double.PositiveInfinity, 0);
    private bool _hasSlipped;

    /// <summary>Times the block's last sample. Null if the block came too late or too soon to be trusted.</summary>
    public SampleTime? Arrive(long endSample, long arrivalUs)
    {
        var cardUs = endSample * Microseconds.PerSecond / sampleHz;
        var lateUs = arrivalUs >= _warmAtUs ? _map.LatenessUs(cardUs, arrivalUs) : 0;
        if (Math.Abs(lateUs) > OnTimeUs)
        {
            // A backlog that is shrinking gets more time.
            _leastLate = lateUs < _leastLate.ByUs - OnTimeUs ? (lateUs, arrivalUs) : _leastLate;
            if (lateUs > 0 && arrivalUs - _leastLate.AtUs < PatienceUs)
            {
                return null;
            }

            (_map, _warmAtUs, _hasSlipped) = (new ClockMap(), null, true);
        }

        _leastLate.ByUs = double.PositiveInfinity;
        _warmAtUs ??= arrivalUs + WarmUpUs;
        _map.Observe(cardUs, arrivalUs);
        if (arrivalUs < _warmAtUs)
        {
            return null;
        }

        (var followsSlip, _hasSlipped) = (_hasSlipped, false);
        return new SampleTime(endSample, _map.ToRigUs(cardUs), followsSlip);
    }
}
