using System.Numerics;
using MathNet.Numerics.Distributions;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>The band in which one sense moves along one direction, and the response within it.</summary>
internal sealed class BandResponse
{
    /// <summary>
    /// A frequency is in the band if the signal, or its derivative, has this share of its peak power there.
    /// </summary>
    private const double LeastShare = 0.01, LeastRateShare = 0.03;

    /// <summary>
    /// Ratios of the filtered trace's power to the noise's. At the first, half of the raw trace is noise and a gain can
    /// just be measured. At the second, a tenth is noise and the gain can be trusted.
    /// </summary>
    private const double MeasurableRatio = 0.5, TrustedRatio = 8.1;

    /// <summary>A trace is trusted to this share of its sampling rate.</summary>
    private const double TrustedShareOfRate = 0.3;

    /// <summary>Where the track has no quick motion, its smoothing passes only frequencies up to this.</summary>
    private const double SmoothedToHz = 2;

    /// <summary>Many bands may be tried on one unit, so each is tested strictly.</summary>
    private const double CoherentLevel = 0.001;

    private readonly Stretch _stretch;
    private readonly Multitaper _spectra;
    private readonly Sense _sense;
    private readonly Vec3 _direction;
    private readonly CrossSpectrum[] _at;
    private readonly double _trustedToHz;

    public BandResponse(Stretch stretch, Multitaper spectra, Sense sense, Vec3 direction, MotionTrack motion)
    {
        (_stretch, _spectra, _sense, _direction) = (stretch, spectra, sense, direction);
        var (hz, all) = (spectra.Hz, Enumerable.Range(0, spectra.Hz.Length).ToList());
        _at = [.. all.Select(bin => new CrossSpectrum(spectra.Along(sense, direction, bin), spectra.Rate[bin]))];
        var noise = Array.ConvertAll(hz, each => sense.NoiseAlong(direction, each, motion, stretch.EndS));
        var (peak, ratePeak) = (all.Max(Density), all.Max(RateDensity));
        Bins = [.. all.Where(bin => IsGiven(bin) && Density(bin) > MeasurableRatio * noise[bin])];
        var followedToHz = motion.HasQuickMotion(stretch.StartS, stretch.EndS)
            ? TrustedShareOfRate / motion.NoiseAt(stretch.EndS).SampleS
            : SmoothedToHz;
        _trustedToHz = Bins.Where(bin => hz[bin] <= followedToHz + 1e-6 && Density(bin) > TrustedRatio * noise[bin])
            .Select(bin => hz[bin])
            .LastOrDefault();

        double RateDensity(int bin) => hz[bin] * hz[bin] * Density(bin);

        bool IsGiven(int bin) => stretch.Step?.Noise is { } given
            ? hz[bin] >= given.FromHz && hz[bin] <= given.ToHz
            : Density(bin) > LeastShare * peak || RateDensity(bin) > LeastRateShare * ratePeak;
    }

    /// <summary>The frequencies of the band, as places in <see cref="Multitaper.Hz"/>.</summary>
    public int[] Bins { get; }

    /// <summary>The signal stands clear of the trace's noise, and is large enough to feel.</summary>
    public bool IsStimulus => _trustedToHz > 0 && Rms > _sense.LeastStimulus();

    /// <summary>The band is several times as wide as that of a lone sine.</summary>
    public bool IsBroad =>
        Math.Pow(Bins.Sum(bin => Math.Sqrt(Density(bin))), 2) / Bins.Sum(Density) * _spectra.SpacingHz
        > 2 * _spectra.ResolutionHz;

    /// <summary>Over a third of the band has no power, as between the lines of a sum of sines.</summary>
    public bool IsPatchy => 3 * Bins.Length < 2 * (Bins[^1] - Bins[0] + 1);

    public double HighestHz => _spectra.Hz[Bins[^1]];

    private double Rms => Math.Sqrt(Bins.Sum(Density) * _spectra.SpacingHz);

    public BroadbandResponse Describe()
    {
        var (hz, spacingHz, estimates) = (_spectra.Hz, _spectra.SpacingHz, _spectra.Estimates);
        var given = _stretch.Step?.Noise;
        var lowHz = Math.Max(hz[Bins[0]] - spacingHz, given?.FromHz ?? 0);
        var highHz = given?.ToHz < Math.Min(HighestHz + spacingHz, SineLimits.MaxHz) ? given.ToHz : HighestHz;
        var widthsHz = Array.ConvertAll(Bins, bin =>
            (bin == Bins[^1] ? highHz : hz[bin] + spacingHz / 2) - (bin == Bins[0] ? lowHz : hz[bin] - spacingHz / 2));
        double Integral(Func<CrossSpectrum, double> nats) =>
            Bins.Zip(widthsHz, (bin, widthHz) => widthHz * nats(_at[bin])).Sum();

        // The jackknife over tapers and segments allows for what neighbouring frequencies share.
        var nats = Integral(at => at.Nats);
        var without = Enumerable.Range(0, estimates).Select(i => Integral(at => at.NatsWithout(i))).ToList();
        var mean = without.Average();
        var margin = StudentT.InvCDF(0, 1, estimates - 1, 0.975)
            * Math.Sqrt((estimates - 1) * without.Average(each => (each - mean) * (each - mean)));
        var bounds = new Bounded(Math.Max(nats, 0), Math.Max(nats - margin, 0), Math.Max(nats, 0) + margin);

        // Each frequency counts by its ratio of signal to noise.
        var typical = Bins.Select(bin => _at[bin])
            .Select(at => Complex.FromPolarCoordinates(at.Coherence / (1 - at.Coherence), at.Response.Phase))
            .Aggregate(Complex.Add);
        var isCoherent = bounds.Low > 0 && BeatsChance(nats, widthsHz.Sum());
        var reach = CrossSpectrum.Reach(estimates);
        var points = Array.ConvertAll(Bins, bin =>
            _at[bin].Describe(hz[bin], reach) with { RepeatCoherence = _spectra.RepeatCoherence(bin) });
        return new BroadbandResponse(_stretch, _sense, _direction, points)
        {
            Rms = Rms,
            Seconds = _spectra.Seconds,
            Repeats = _spectra.Repeats,
            Spikes = _spectra.Spikes,
            BandHz = (lowHz, highHz),
            ResolutionHz = _spectra.ResolutionHz,
            TrustedToHz = _trustedToHz,
            ChanceCoherence = CrossSpectrum.ChanceCoherence(estimates),

            // In a short stretch, chance alone would credit a deaf unit with a bit or two a second.
            BitsPerS = (isCoherent ? bounds : bounds with { Value = 0, Low = 0 }).Over(Math.Log(2)),
            Excitation = isCoherent ? Excitation.Of(_direction, typical) : null,
        };
    }

    private double Density(int bin) => _at[bin].StimulusDensity;

    /// <summary>By chance, each independent frequency adds an exponential amount with a mean of 1/(K − 1).</summary>
    private bool BeatsChance(double nats, double widthHz)
    {
        var independent = Math.Max(1, widthHz / _spectra.ResolutionHz);
        return Gamma.CDF(independent, independent, 1 + nats / widthHz * (_spectra.Estimates - 1)) > 1 - CoherentLevel;
    }
}
