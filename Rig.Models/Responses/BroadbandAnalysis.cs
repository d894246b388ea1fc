using System.Numerics;
using Rig.Models.Geometry;
using Rig.Models.Populations;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>Measures the response to each stretch of noise or movement, and says what it left out or doubts.</summary>
internal sealed class BroadbandAnalysis
{
    /// <summary>
    /// A segment aims to hold this many cycles of the band's highest frequency, within these lengths.
    /// </summary>
    private const double CyclesInSegment = 100, ShortestAimS = 10, LongestAimS = 200;

    /// <summary>A direction with less than this share of the widest one's power does not move.</summary>
    private const double LeastAxisShare = 0.01;

    /// <summary>This many directions on a sphere lie about 3° apart.</summary>
    private const int TriedDirections = 4000;

    private readonly UnitRecording _recording;

    public BroadbandAnalysis(UnitRecording recording, IEnumerable<Stretch> stretches)
    {
        _recording = recording;
        foreach (var stretch in stretches)
        {
            Measure(stretch);
        }
    }

    public List<BroadbandResponse> Measured { get; } = [];

    public List<string> Warnings { get; } = [];

    private static double AimS(double highestHz) => Math.Clamp(CyclesInSegment / highestHz, ShortestAimS, LongestAimS);

    private void Measure(Stretch stretch)
    {
        var spectra = Spectra(stretch, Math.Min(stretch.Step?.Noise?.ToHz ?? SineLimits.MaxHz, SineLimits.MaxHz));
        var bands = Bands(stretch, spectra);
        if (stretch.Step?.Noise is null && bands.Count > 0
            && bands.Max(each => each.Band.HighestHz) is var highestHz && AimS(highestHz) > 2 * ShortestAimS)
        {
            // Slow motion needs longer segments to be resolved.
            bands = Bands(stretch, spectra = Spectra(stretch, highestHz));
        }

        var cause = HeldSpan.Of(_recording).CauseOfLoss(stretch.StartS, stretch.EndS, stretch.Step);
        if (spectra is null)
        {
            var isBrief = stretch.EndS - stretch.StartS < Segments.ShortestS;
            Warn(stretch, $"is left out: {(isBrief ? $"it lasts under {Segments.ShortestS} s" : cause)}");
        }
        else if (bands.Count == 0 && stretch.IsPlanned)
        {
            Warn(stretch, "is left out: the measured motion is too small to tell from the trace's noise");
        }
        else if (stretch.IsPlanned || bands.Exists(each => each.Band.IsBroad))
        {
            var plannedS = stretch.Step?.Noise is { } noise
                ? noise.Seconds * noise.Times
                : stretch.EndS - stretch.StartS;
            if (spectra.Seconds < 0.95 * plannedS)
            {
                Warn(stretch, $"has {spectra.Seconds:0.0} of its {plannedS:0.0} s: {cause}");
            }

            Describe(stretch, spectra, bands);
        }
    }

    private void Describe(Stretch stretch, Multitaper spectra, List<(Sense Sense, BandResponse Band)> bands)
    {
        foreach (var sense in bands.GroupBy(each => each.Sense, each => each.Band))
        {
            var responses = sense.Select(band => band.Describe()).ToList();
            if (responses.Count > 1 && responses.Exists(response => response.IsCoherent))
            {
                var direction = Preferred(spectra, sense.Key, [.. sense.SelectMany(band => band.Bins).Distinct()]);
                var band = new BandResponse(stretch, spectra, sense.Key, direction, _recording.Motion);
                if (band.IsStimulus)
                {
                    responses.Add(band.Describe() with { IsPreferredDirection = true });
                }
            }

            Measured.AddRange(responses);
            if (responses.Where(response => response.OutrunsTrace).MinBy(response => response.TrustedToHz) is { } worst)
            {
                Warn(stretch, $"has {sense.Key.Signal()} that cannot be trusted above {worst.TrustedToHz:0.##} Hz, "
                    + "where the trace is too noisy or too slowly sampled. There, coherence and information read low, "
                    + "and gain may be off");
            }
        }

        if (bands.TrueForAll(each => each.Band.IsPatchy))
        {
            Warn(stretch, "has power only at separate frequencies, so its information means little");
        }
    }

    /// <summary>Null if no part of the stretch can be used.</summary>
    private Multitaper? Spectra(Stretch stretch, double highestHz) =>
        Segments.Of(_recording, stretch, AimS(highestHz)) is [_, ..] segments
            ? new Multitaper(_recording, segments, highestHz)
            : null;

    /// <summary>A sense that moves along one line is read along it, and any other along each head axis.</summary>
    private List<(Sense Sense, BandResponse Band)> Bands(Stretch stretch, Multitaper? spectra) => spectra is null ? [] :
    [
        .. from sense in Senses.Both
           let axes = MovingAxes(spectra, sense)
           from direction in axes.Length > 1 ? Senses.HeadAxes.Where(axis => Share(axis, axes) > LeastAxisShare)
               : axes.Select(each => Senses.Positive(each.Axis))
           let band = new BandResponse(stretch, spectra, sense, direction, _recording.Motion)
           where band.IsStimulus
           select (sense, band),
    ];

    private static (Vec3 Axis, double SumOfSquares)[] MovingAxes(Multitaper spectra, Sense sense)
    {
        var axes =
            PrincipalAxes.Of(Enumerable.Range(0, spectra.Hz.Length).SelectMany(bin => spectra.Swings(sense, bin)));
        return Array.FindAll(axes, each => each.SumOfSquares > LeastAxisShare * axes[0].SumOfSquares);
    }

    private static double Share(Vec3 direction, (Vec3 Axis, double SumOfSquares)[] axes) =>
        axes.Sum(each => each.SumOfSquares * Math.Pow(each.Axis.Dot(direction), 2)) / axes[0].SumOfSquares;

    /// <summary>Of the directions in which a sense moves, the one that the rate says most about.</summary>
    private static Vec3 Preferred(Multitaper spectra, Sense sense, int[] bins)
    {
        var moments = Array.ConvertAll(bins, bin =>
        {
            var rate = spectra.Rate[bin];
            var cross = Array.ConvertAll(Senses.HeadAxes, axis =>
                spectra.Along(sense, axis, bin).Zip(rate, (s, r) => r * Complex.Conjugate(s)).Aggregate(Complex.Add));
            return (Cross: cross, Rate: rate.Sum(Multitaper.Power), Axes: PrincipalAxes.Of(spectra.Swings(sense, bin)));
        });
        double Nats(Vec3 direction) => moments.Sum(at =>
        {
            var cross = direction.X * at.Cross[0] + direction.Y * at.Cross[1] + direction.Z * at.Cross[2];
            var power = at.Axes[0].SumOfSquares * Share(direction, at.Axes);
            return -Math.Log(Math.Max(1e-9, 1 - Multitaper.Power(cross) / (power * at.Rate)));
        });

        var moving = MovingAxes(spectra, sense);
        return Senses.Positive(Sphere.Directions(TriedDirections).Take(TriedDirections / 2)
            .Select(tried => moving.Aggregate(default(Vec3), (sum, each) => sum + each.Axis.Dot(tried) * each.Axis))
            .Select(tried => tried.Normalized())
            .MaxBy(Nats));
    }

    private void Warn(Stretch stretch, string finding) => Warnings.Add($"{stretch.Name} {finding}.");
}
