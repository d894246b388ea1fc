using MathNet.Numerics.Distributions;

namespace Rig.Tests.Models.Synthetic;

/// <summary>
/// A noisy leaky integrate-and-fire membrane with threshold 1 and reset 0, whose after-hyperpolarisations add up. Its
/// rate is concave in its current, it starts to fire sharply, and neighbouring intervals are anticorrelated.
/// </summary>
/// <param name="AfterS">The time constant of the after-hyperpolarisation. It must differ from the membrane's.</param>
/// <param name="AfterSize">What each spike adds to the after-hyperpolarising current, in thresholds.</param>
internal sealed record LeakyIntegrator(double MembraneS, double AfterS, double AfterSize)
{
    private const double StepS = 0.00025;

    /// <summary>
    /// Spikes under a current that is a straight line in the drive. Small changes about rest give the drive's rate.
    /// </summary>
    /// <param name="driveSps">By time. It may be negative.</param>
    /// <param name="cv">About that of the intervals at rest.</param>
    public List<double> Fire(Func<double, double> driveSps, double restSps, double cv, double durationS, Random random)
    {
        var (restCurrent, perSps) = (Current(restSps), Current(restSps + 0.5) - Current(restSps - 0.5));
        var risePerS = (restCurrent - 1 - AfterPeak(restSps) * Math.Exp(-1 / (restSps * AfterS))) / MembraneS;
        var (kept, afterKept) = (Math.Exp(-StepS / MembraneS), Math.Exp(-StepS / AfterS));
        var kick = cv / restSps * risePerS * Math.Sqrt((1 - kept * kept) / (1 - Math.Exp(-2 / (restSps * MembraneS))));
        var (voltage, after, timesS) = (random.NextDouble(), AfterPeak(restSps) - AfterSize / 2, new List<double>());
        using var kicks = Normal.Samples(random, 0, kick).GetEnumerator();
        for (var timeS = StepS; timeS < durationS && kicks.MoveNext(); timeS += StepS)
        {
            var current = restCurrent + perSps * (driveSps(timeS - StepS / 2) - restSps) - after;
            var next = current + kept * (voltage - current) + kicks.Current;
            after *= afterKept;
            if (next >= 1)
            {
                var sinceS = StepS * (next - 1) / (next - voltage);
                timesS.Add(timeS - sinceS);
                (next, after) = ((current - AfterSize) * sinceS / MembraneS, after + AfterSize);
            }

            voltage = next;
        }

        return timesS;
    }

    private double AfterPeak(double rateSps) => AfterSize / (1 - Math.Exp(-1 / (rateSps * AfterS)));

    /// <summary>The steady current that gives a rate when there is no noise.</summary>
    private double Current(double rateSps)
    {
        var (membraneLeft, afterLeft) = (Math.Exp(-1 / (rateSps * MembraneS)), Math.Exp(-1 / (rateSps * AfterS)));
        var pull = AfterPeak(rateSps) * AfterS / (AfterS - MembraneS) * (afterLeft - membraneLeft);
        return (1 + pull) / (1 - membraneLeft);
    }
}
