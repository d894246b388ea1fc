using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>
/// The spikes of some whole cycles, and the Fourier component of their rate at the stimulus frequency. Its error is
/// read from the spectrum on either side, where a response that repeats each cycle has no power. That assumes no
/// interval law, and counts serial correlation and slow drift as far as they reach the stimulus frequency.
/// </summary>
internal sealed class FoldedSpikes
{
    private const int MaxBinsEachSide = 8;
    private const int HistogramBins = 24;

    /// <summary>An interval that lasts this share of a cycle is a silence: it says little of the rate.</summary>
    private const double SilenceCycles = 0.25;

    /// <summary>In a quick sine every interval is that long, so a silence must also outlast both of these.</summary>
    private const double SilenceIntervals = 1.5, ShortestSilenceS = 0.1;

    /// <summary>A threshold is read from the rate low-passed this far above the sine, as papers do.</summary>
    private const double ThresholdMarginHz = 0.1;

    private const int MaxThresholdBins = 128;

    /// <summary>The vector strength of a clipped sine that fires for under a quarter of its cycle.</summary>
    private const double LockedStrength = 0.95;

    /// <summary>Fewer spikes than this can fall together by chance.</summary>
    private const int FewestLocked = 10;

    private readonly List<double> _spikeCycles = [];
    private readonly List<(double Cycle, double Weight)> _edges = [];
    private readonly double _trendPerCycle;
    private readonly int _noiseFreedom;
    private readonly Complex _silences;

    public FoldedSpikes(SpikeTrain spikes, double hz, double[] cycleStartsS)
    {
        Cycles = cycleStartsS.Length;
        DurationS = Cycles / hz;
        var counts = new double[Cycles];
        var spikeCount = cycleStartsS.Sum(at => spikes.IndexAtOrAfter(at + 1 / hz) - spikes.IndexAtOrAfter(at));
        var silenceS = Math.Max(
            SilenceCycles / hz, Math.Max(ShortestSilenceS, SilenceIntervals * DurationS / spikeCount));
        foreach (var (cycle, startS) in cycleStartsS.Index())
        {
            var (endS, before) = (startS + 1 / hz, Spikes);
            for (var i = spikes.IndexAtOrAfter(startS); i < spikes.Count && spikes.TimeS(i) < endS; i++)
            {
                _spikeCycles.Add(cycle + (spikes.TimeS(i) - startS) * hz);
                if (spikes.EndsInterval(i) && spikes.TimeS(i) - spikes.TimeS(i - 1) >= silenceS)
                {
                    _silences += Turn(_spikeCycles[^1]) - Turn((spikes.TimeS(i - 1) - startS) * hz);
                }
            }

            // Whether a spike falls just inside a cycle or just outside would be much of a regular unit's noise.
            _edges.Add((cycle, -IntervalPassed(spikes, startS, hz)));
            _edges.Add((cycle + 1, IntervalPassed(spikes, endS, hz)));
            counts[cycle] = Spikes - before + _edges[^2].Weight + _edges[^1].Weight;
        }

        // A unit that is adapting to a new pose would otherwise leak its decline into every frequency.
        _trendPerCycle = Cycles > 1 ? Fit.Line(Generate.LinearRange(1, Cycles), counts).B : 0;

        var noiseBins = NoiseBins(Cycles);

        // The trend is mostly the lowest frequency's, and has used up one of its degrees of freedom.
        _noiseFreedom = 2 * noiseBins.Length - (noiseBins.Contains(1) ? 1 : 0);
        var noisePower = noiseBins.Sum(bin => Math.Pow(Sum((double)bin / Cycles).Magnitude, 2));
        FanoFactor = 2 * noisePower / _noiseFreedom / Math.Max(Spikes, 1);
        SwingSps = Spikes > 0 ? 2 / DurationS * Sum(1) : 0;
    }

    public int Cycles { get; }

    public double DurationS { get; }

    public int Spikes => _spikeCycles.Count;

    public double MeanRateSps => Spikes / DurationS;

    /// <summary>The z of rate = mean + Re(z · exp(iθ)).</summary>
    public Complex SwingSps { get; }

    /// <summary>
    /// The noise near the stimulus frequency, as a multiple of a Poisson process's. It is near CV² if the intervals are
    /// independent.
    /// </summary>
    public double FanoFactor { get; }

    /// <summary>The spikes share one phase, so the swing is twice the mean rate whatever the stimulus's size.</summary>
    public bool IsPhaseLocked => Spikes >= FewestLocked && SwingSps.Magnitude > LockedStrength * 2 * MeanRateSps;

    /// <summary>The size of <see cref="SwingSps"/>, and how far either way its phase may be out.</summary>
    /// <param name="motionError">The relative standard error of the stimulus that it will be compared with.</param>
    public (Bounded AmplitudeSps, double PhaseMarginDeg) Confidence(double motionError)
    {
        var amplitude = SwingSps.Magnitude;
        if (Spikes < 3)
        {
            // Too few to show their own scatter. No rate swings by more than twice its mean, which the count bounds.
            return (new Bounded(amplitude, 0, ChiSquared.InvCDF(2 * Spikes + 2, 0.95) / DurationS), 180);
        }

        // Noise comes with the spikes, so a rectified unit's amplitude is less certain than its phase.
        var inPhase = _spikeCycles.Sum(cycle => Math.Pow(Math.Cos(2 * Math.PI * cycle + SwingSps.Phase), 2));

        // A silence hides an unknown fraction of an interval, which a regular unit carries from cycle to cycle.
        var hiddenSd = Math.Sqrt(Math.Exp(-FanoFactor * Spikes / Cycles) / 12);
        var hidden = _silences * Turn(SwingSps.Phase / (2 * Math.PI)) * hiddenSd;
        double Error(double spikes, double bias) =>
            double.Hypot(2 / DurationS * Math.Sqrt(FanoFactor * spikes + bias * bias), motionError * amplitude);
        var (along, across) = (Error(inPhase, hidden.Real), Error(Spikes - inPhase, hidden.Imaginary));
        var t = StudentT.InvCDF(0, 1, _noiseFreedom, 0.975);
        var noiseReach = along * Math.Sqrt(2 * FisherSnedecor.InvCDF(2, _noiseFreedom, 0.95));
        if (!(amplitude > noiseReach))
        {
            return (new Bounded(amplitude, 0, amplitude + t * along), 180);
        }

        var phaseMarginDeg = double.RadiansToDegrees(Math.Asin(Math.Min(t * across / amplitude, 1)));
        return (Bounded.Around(amplitude, t * along), phaseMarginDeg);
    }

    /// <summary>
    /// The swing of the part of the cycle in which the unit fires; null unless the rate is cut off at zero.
    /// </summary>
    /// <param name="amplitudeSps">As <see cref="Confidence"/> gives it.</param>
    public Bounded? FiringSwingSps(Bounded amplitudeSps)
    {
        const double CutOffRatio = 1.05, LargestRatio = 2 * LockedStrength, SilentShare = 0.25;
        ClippedSine Clipped(double swingSps) => ClippedSine.Of(MeanRateSps, swingSps, LargestRatio);
        double Unclipped(double swingSps) => swingSps * Clipped(swingSps).Enlargement;
        var (swingSps, lowSps, highSps) = amplitudeSps;
        var firingRad = Clipped(swingSps).FiringRad;
        var inTrough =
            _spikeCycles.Count(cycle => Math.Cos(2 * Math.PI * cycle + SwingSps.Phase) < Math.Cos(firingRad));
        var isCutOff = swingSps > CutOffRatio * MeanRateSps
            && inTrough < SilentShare * Spikes * (1 - firingRad / Math.PI);
        return isCutOff ? new Bounded(Unclipped(swingSps), Unclipped(lowSps), Unclipped(highSps)) : null;
    }

    /// <summary>
    /// The standard deviation of the rate about its fitted sine, once low-passed just above the sine, and its relative
    /// error. Null for a lone cycle, which has no lower frequencies.
    /// </summary>
    public (double Sps, double RelativeError)? RateScatter()
    {
        var cutOffBins = Cycles + Math.Min(ThresholdMarginHz * DurationS, Cycles / 2.0);
        var stride = (int)cutOffBins / MaxThresholdBins + 1;
        List<double> powers = [.. Enumerable.Range(1, (int)cutOffBins)
            .Where(bin => bin != Cycles && bin % stride == 0)
            .Select(bin => Math.Pow(Sum((double)bin / Cycles).Magnitude, 2))];

        var total = powers.Sum();
        if (!(total > 0))
        {
            return null;
        }

        // Each power has a variance of its mean squared, which is half of its own mean square.
        var relativeVariance = Math.Max(powers.Sum(power => power * power / 2) / (total * total), 1.0 / powers.Count);
        return (Math.Sqrt(2 * cutOffBins * total / powers.Count) / DurationS, Math.Sqrt(relativeVariance) / 2);
    }

    /// <param name="phaseRad">The first bin starts at θ = −<paramref name="phaseRad"/>.</param>
    public double[] HistogramSps(double phaseRad)
    {
        var ratesSps = new double[HistogramBins];
        foreach (var cycle in _spikeCycles)
        {
            var bin = (int)((cycle + 1 + phaseRad / (2 * Math.PI)) * HistogramBins) % HistogramBins;
            ratesSps[bin] += HistogramBins / DurationS;
        }

        return ratesSps;
    }

    /// <summary>A lone cycle has no frequencies between its harmonics, so high harmonics stand in for them.</summary>
    private static int[] NoiseBins(int cycles) => cycles == 1
        ? [.. Enumerable.Range(4, MaxBinsEachSide)]
        : [.. Enumerable.Range(1, Math.Min(cycles - 1, MaxBinsEachSide))
            .SelectMany(offset => new[] { cycles - offset, cycles + offset })];

    /// <summary>
    /// The share of its interval that has passed at a time, less a half. Zero if the interval is unknown or is a
    /// silence.
    /// </summary>
    private static double IntervalPassed(SpikeTrain spikes, double timeS, double hz)
    {
        var next = spikes.IndexAtOrAfter(timeS);
        if (next == spikes.Count || !spikes.EndsInterval(next))
        {
            return 0;
        }

        var (fromS, toS) = (spikes.TimeS(next - 1), spikes.TimeS(next));
        return (toS - fromS) * hz < SilenceCycles ? (timeS - fromS) / (toS - fromS) - 0.5 : 0;
    }

    private static Complex Turn(double cycles) => Complex.FromPolarCoordinates(1, -2 * Math.PI * cycles);

    /// <summary>The Fourier transform of the spikes, less that of their trend.</summary>
    private Complex Sum(double harmonic) =>
        _spikeCycles.Select(cycle => (Cycle: cycle, Weight: 1.0))
            .Concat(_edges)
            .Aggregate(Complex.Zero, (sum, spike) => sum + spike.Weight * Turn(harmonic * spike.Cycle))
        - new Complex(0, _trendPerCycle * Cycles / (2 * Math.PI * harmonic));
}
