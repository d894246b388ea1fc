using MathNet.Numerics.Statistics;

namespace Rig.Models.Aligning;

/// <summary>One pulse, on both clocks.</summary>
internal readonly record struct PulsePair(double OtherS, double RigS)
{
    public double OffsetS => RigS - OtherS;
}

/// <summary>
/// Finds which pulse of another recorder is which of the rig's. It tries a pair, and walks on from there while a Kalman
/// filter follows the offset and the drift. Each pulse adds to the log odds against chance, or takes from them.
/// </summary>
internal sealed class PulsePairing
{
    private const double GateSds = 4;
    private const double DriftSd = 1e-3;

    /// <summary>How far USB moves the offset in a second, and how far heat moves the drift.</summary>
    private const double OffsetWanderS = 5e-5;
    private const double DriftWander = 1e-6;

    /// <summary>How far the log odds may fall from their best before a trial ends, and before a match does.</summary>
    private const double TrialPatience = 7;
    private const double MatchPatience = 40;

    /// <summary>Pulses that a computer times fall on its 10 ms ticks, so one fits by chance this often.</summary>
    private const double LeastChance = 0.02;

    /// <summary>Between two long lists, only some of the rig's pulses are tried as the start.</summary>
    private const double MostTrials = 1e7;

    /// <summary>The scatter of an electrical input, of a slowly sampled one, and of a camera.</summary>
    private static readonly double[] JittersS = [0.0005, 0.0025, 0.012];

    private readonly double[] _otherS;
    private readonly double[] _rigS;
    private readonly double[] _sortedIntervalsS;
    private readonly int[] _intervalStarts;
    private readonly double _chancePerS;
    private readonly (double OffsetS, double WithinS)? _expected;

    /// <summary>Each list rises, and has at least two pulses.</summary>
    public PulsePairing(double[] otherS, double[] rigS, (double OffsetS, double WithinS)? expected)
    {
        (_otherS, _rigS, _expected) = (otherS, rigS, expected);
        _intervalStarts = [.. Enumerable.Range(0, otherS.Length - 1)];
        _sortedIntervalsS = Array.ConvertAll(_intervalStarts, i => otherS[i + 1] - otherS[i]);
        Array.Sort(_sortedIntervalsS, _intervalStarts);
        _chancePerS = Math.Max(2, 1 / _sortedIntervalsS[_sortedIntervalsS.Length / 2]);
    }

    /// <summary>The offset is known only for Rig's own sound card, which loses fewer pulses than a file may.</summary>
    private double LostShare => _expected is null ? 0.3 : 0.2;

    /// <summary>The pairs of one unbroken stretch. Empty if the lists match in no way, or in several.</summary>
    public List<PulsePair> Find()
    {
        // Chance passes once in a million searches; or once in a thousand, where the offset is already roughly known.
        var needed = Math.Log(_expected is { WithinS: var withinS }
            ? 1e3 * (Math.Min(_rigS.Length, _otherS.Length) - 1) * (1 + 2 * withinS * _chancePerS)
            : 1e6 * _rigS.Length * _otherS.Length * JittersS.Length);
        var stride = (int)Math.Ceiling((double)_rigS.Length * _otherS.Length / MostTrials);
        foreach (var jitterS in JittersS)
        {
            for (var rig = 0; rig < _rigS.Length - 1; rig += stride)
            {
                var starts = WithInterval(_rigS[rig + 1] - _rigS[rig], jitterS)
                    .Where(other => _expected is not { } near
                        || Math.Abs(_rigS[rig] - _otherS[other] - near.OffsetS) <= near.WithinS)
                    .Where(other => Walk(other, rig, 1, jitterS, needed) >= needed)
                    .Take(2)
                    .ToList();
                if (starts.Count > 0)
                {
                    // A wide gate takes in stray pulses, so the jitter that it measures is capped.
                    return starts is [var at] ? Grow(at, rig, Math.Min(JitterFrom(at, rig), 6 * jitterS)) : [];
                }
            }
        }

        return [];
    }

    private static int FirstFrom(double[] sorted, double value) =>
        Array.BinarySearch(sorted, value) is var index && index < 0 ? ~index : index;

    private ArraySegment<int> WithInterval(double intervalS, double jitterS)
    {
        var gateS = GateSds * (jitterS + DriftSd * intervalS);
        var first = FirstFrom(_sortedIntervalsS, intervalS - gateS);
        return new(_intervalStarts, first, FirstFrom(_sortedIntervalsS, intervalS + gateS) - first);
    }

    /// <summary>
    /// Measures the jitter with a wide gate, so that a narrow gate can then stop where a clock jumped.
    /// </summary>
    private double JitterFrom(int other, int rig)
    {
        var pairs = Grow(other, rig, JittersS[^1]);
        var bendsS = pairs.Zip(pairs.Skip(1), pairs.Skip(2)).Select(three => three.Second.OffsetS - double.Lerp(
            three.First.OffsetS,
            three.Third.OffsetS,
            (three.Second.RigS - three.First.RigS) / (three.Third.RigS - three.First.RigS)));
        return double.MaxNumber(JittersS[0], 1.5 * bendsS.Select(Math.Abs).Median());
    }

    /// <summary>Walks both ways from a sure pair.</summary>
    private List<PulsePair> Grow(int other, int rig, double jitterS)
    {
        List<PulsePair> pairs = [new(_otherS[other], _rigS[rig])];
        Walk(other, rig, -1, jitterS, double.PositiveInfinity, pairs);
        pairs.Reverse();
        Walk(other, rig, 1, jitterS, double.PositiveInfinity, pairs);
        return pairs;
    }

    /// <summary>Returns the best log odds that it reached, and appends the pairs up to there.</summary>
    private double Walk(int other, int rig, int direction, double jitterS, double enough, List<PulsePair>? pairs = null)
    {
        var (offsetS, drift) = (_rigS[rig] - _otherS[other], 0.0);
        var (offsetVariance, covariance, driftVariance) = (jitterS * jitterS, 0.0, DriftSd * DriftSd);
        var (logOdds, best, kept) = (0.0, 0.0, pairs?.Count ?? 0);
        var patience = pairs is null ? TrialPatience : MatchPatience;
        for (rig += direction; (uint)rig < _rigS.Length && best < enough && logOdds > best - patience; rig += direction)
        {
            var stepS = _rigS[rig] - _rigS[rig - direction];
            offsetS += drift * stepS;
            offsetVariance += stepS * (2 * covariance + stepS * driftVariance)
                + Math.Abs(stepS) * OffsetWanderS * OffsetWanderS;
            covariance += stepS * driftVariance;
            driftVariance += Math.Abs(stepS) * DriftWander * DriftWander;

            var dueS = _rigS[rig] - offsetS;
            while ((uint)(other + direction) < _otherS.Length
                && Math.Abs(_otherS[other + direction] - dueS) < Math.Abs(_otherS[other] - dueS))
            {
                other += direction;
            }

            var (errorS, variance) = (dueS - _otherS[other], offsetVariance + jitterS * jitterS);
            if (errorS * errorS > GateSds * GateSds * variance)
            {
                // A match outlasts a cable that was out for a while, since silence says nothing against it.
                logOdds += pairs is not null && Math.Abs(errorS) > 1 ? 0 : Math.Log(LostShare);
                continue;
            }

            var density = Math.Exp(-errorS * errorS / (2 * variance)) / Math.Sqrt(2 * Math.PI * variance);
            var ratio = _expected is null ? Math.Min(density / _chancePerS, 1 / LeastChance) : density / _chancePerS;
            logOdds += Math.Log(LostShare + (1 - LostShare) * ratio);
            offsetS += errorS * offsetVariance / variance;
            drift += errorS * covariance / variance;
            driftVariance -= covariance * covariance / variance;
            covariance *= 1 - offsetVariance / variance;
            offsetVariance *= 1 - offsetVariance / variance;
            pairs?.Add(new(_otherS[other], _rigS[rig]));
            (best, kept) = logOdds > best ? (logOdds, pairs?.Count ?? 0) : (best, kept);
        }

        pairs?.RemoveRange(kept, pairs.Count - kept);
        return best;
    }
}
