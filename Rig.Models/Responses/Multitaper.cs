using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>A span with no gap, which gives one estimate of each spectrum for each taper.</summary>
/// <param name="Place">Its place in repeated noise. Segments with one place had the same stimulus.</param>
internal readonly record struct Segment(double FromS, double Seconds, int? Place = null);

/// <summary>
/// The Fourier transforms of the rate and of both senses, under each Slepian taper of each segment. Each is indexed by
/// frequency and then by estimate, and scaled so that its mean square is a one-sided density.
/// </summary>
internal sealed class Multitaper
{
    /// <summary>At this sampling rate, no alias of the track's own points falls below 20 Hz.</summary>
    private const int RateHz = 256;

    private readonly IReadOnlyList<Segment> _segments;

    /// <summary>For each sense, the three components in the head.</summary>
    private readonly Complex[][][][] _senses;

    public Multitaper(UnitRecording recording, IReadOnlyList<Segment> segments, double highestHz)
    {
        _segments = segments;
        ResolutionHz = 2 * Slepian.TimeBandwidth / segments.Average(segment => segment.Seconds);
        SpacingHz = Math.Pow(2, Math.Round(Math.Log2(ResolutionHz / 2)));
        Hz = [.. Enumerable.Range(1, Math.Max(1, (int)(highestHz / SpacingHz))).Select(bin => bin * SpacingHz)];
        Complex[][] Empty() => Array.ConvertAll(Hz, _ => new Complex[Estimates]);
        Rate = Empty();
        _senses = Array.ConvertAll(Senses.Both, _ => Array.ConvertAll(Senses.HeadAxes, _ => Empty()));
        double[][] tapers = [[]];
        foreach (var (index, (fromS, seconds, _)) in segments.Index())
        {
            var length = (int)(seconds * RateHz);
            tapers = tapers[0].Length == length ? tapers : Slepian.Of(length);
            Transform(RatesSps(recording.Spikes, fromS, length), tapers, Rate, index, smoothings: 2);
            var samples = new MotionSample[length];
            for (var i = 0; i < length; i++)
            {
                samples[i] = recording.Motion.InDetailAt(fromS + (i + 0.5) / RateHz);
            }

            foreach (var sense in Senses.Both)
            {
                foreach (var (axis, into) in Senses.HeadAxes.Zip(_senses[(int)sense]))
                {
                    Transform(Array.ConvertAll(samples, sample => axis.Dot(sense.In(sample))), tapers, into, index);
                }
            }

            Spikes += recording.Spikes.IndexAtOrAfter(fromS + seconds) - recording.Spikes.IndexAtOrAfter(fromS);
        }
    }

    public double[] Hz { get; }

    public double SpacingHz { get; }

    /// <summary>The width of the band over which each frequency is averaged.</summary>
    public double ResolutionHz { get; }

    public int Estimates => Slepian.Tapers * _segments.Count;

    public double Seconds => _segments.Sum(segment => segment.Seconds);

    public int Spikes { get; }

    public Complex[][] Rate { get; }

    /// <summary>How often the stimulus was given whole; 1 if it did not repeat.</summary>
    public int Repeats => Repeated.Select(group => group.Count()).DefaultIfEmpty(1).Max();

    private IEnumerable<IGrouping<int?, int>> Repeated => Enumerable.Range(0, _segments.Count)
        .GroupBy(index => _segments[index].Place)
        .Where(group => group.Key is not null && group.Count() > 1);

    public static double Power(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    public Complex[] Along(Sense sense, Vec3 direction, int bin)
    {
        var parts = _senses[(int)sense];
        return [.. Enumerable.Range(0, Estimates).Select(i =>
            direction.X * parts[0][bin][i] + direction.Y * parts[1][bin][i] + direction.Z * parts[2][bin][i])];
    }

    /// <summary>The real and imaginary parts of each estimate of a sense, whose scatter shows how it moves.</summary>
    public IEnumerable<Vec3> Swings(Sense sense, int bin)
    {
        var parts = _senses[(int)sense];
        for (var i = 0; i < Estimates; i++)
        {
            var (x, y, z) = (parts[0][bin][i], parts[1][bin][i], parts[2][bin][i]);
            yield return new Vec3(x.Real, y.Real, z.Real);
            yield return new Vec3(x.Imaginary, y.Imaginary, z.Imaginary);
        }
    }

    /// <summary>
    /// The share of the rate's power that is the same in every repeat, which is the root of the coherence between
    /// repeats. No model of the response, linear or not, can have a higher coherence. Null without repeats.
    /// </summary>
    public double? RepeatCoherence(int bin)
    {
        var (shared, all) = (0.0, 0.0);
        foreach (var group in Repeated)
        {
            for (var taper = 0; taper < Slepian.Tapers; taper++)
            {
                var rates = group.Select(segment => Rate[bin][Slepian.Tapers * segment + taper]).ToList();
                var power = rates.Sum(Power);
                shared += (Power(rates.Aggregate(Complex.Add)) - power) / (rates.Count - 1);
                all += power;
            }
        }

        return all > 0 ? Math.Max(0, shared / all) : null;
    }

    /// <summary>Each spike is shared between the two nearest samples, which keeps its exact time.</summary>
    private static double[] RatesSps(SpikeTrain spikes, double fromS, int length)
    {
        var ratesSps = new double[length + 2];
        for (var i = spikes.IndexAtOrAfter(fromS - 0.5 / RateHz); i < spikes.Count; i++)
        {
            var place = Math.Max(0, (spikes.TimeS(i) - fromS) * RateHz + 0.5);
            if (place >= length + 1)
            {
                break;
            }

            ratesSps[(int)place] += RateHz * (1 - place % 1);
            ratesSps[(int)place + 1] += RateHz * (place % 1);
        }

        return ratesSps[1..^1];
    }

    /// <param name="smoothings">How often the values were averaged over one sample, which is undone.</param>
    private void Transform(double[] values, double[][] tapers, Complex[][] into, int segment, int smoothings = 0)
    {
        if (!values.AsSpan().ContainsAnyExcept(values[0]))
        {
            return;
        }

        // A signal that is wrapped onto a shorter one keeps its transform at the shorter one's frequencies.
        var wrapped = new Complex[(int)(RateHz / SpacingHz)];
        var (offset, slope) = Fit.Line(Generate.LinearRange(0, values.Length - 1), values);
        foreach (var (index, taper) in tapers.Index())
        {
            Array.Clear(wrapped);
            for (var i = 0; i < values.Length; i++)
            {
                wrapped[i & (wrapped.Length - 1)] += taper[i] * (values[i] - offset - slope * i);
            }

            Fourier.Forward(wrapped, FourierOptions.NoScaling);
            for (var bin = 0; bin < Hz.Length; bin++)
            {
                var scale = Math.Sqrt(2.0 / RateHz) / Math.Pow(Trig.Sinc(Hz[bin] / RateHz), smoothings);
                into[bin][Slepian.Tapers * segment + index] = scale * wrapped[bin + 1];
            }
        }
    }
}
