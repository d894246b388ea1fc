using System.Runtime.CompilerServices;

namespace Rig.Models.Discriminating;

/// <summary>A peak of either sign that stands out from the noise.</summary>
/// <param name="Height">With its sign. With a window, it is the value that is compared with the window.</param>
/// <param name="Shape">Its <see cref="Waveform"/>, free of hum.</param>
internal sealed record Peak(double TimeS, double Height, float[] Shape)
{
    public double Energy { get; } = Waveform.Dot(Shape, Shape);

    public double Size => Math.Abs(Height);
}

/// <summary>Finds the peaks in each frame of a trace, and measures the noise between them.</summary>
internal sealed class PeakFinder(double sampleHz, CleanTrace trace)
{
    private const double PeakSds = 3.5, LoudSds = 5;

    /// <summary>Of two peaks of one sign this close, only the larger counts.</summary>
    private const double ApartS = 0.0006;

    /// <summary>A waveform is cut this long after its peak, and a spike disturbs the noise for as long.</summary>
    private const double TailS = 0.0021;

    /// <summary>
    /// A window applies to the raw samples, as on a discriminator box. If the baseline strays by this share of the
    /// near level, no box could work, and the window applies to the filtered trace instead.
    /// </summary>
    private const double MostBaselineShare = 0.15;

    private const int NoiseSamples = 160, NoiseFrames = 15;

    private readonly int _apart = (int)Math.Ceiling(ApartS * sampleHz);
    private readonly int _tail = (int)(TailS * sampleHz) + 4;
    private readonly List<int> _loud = [];
    private readonly float[] _frameNoises = new float[NoiseFrames];
    private long _frames;
    private double _baselinePower;

    public double NoiseSd { get; private set; }

    /// <summary>Every peak before this time has been found.</summary>
    public double DoneS => (trace.First + End) / sampleHz;

    /// <summary>Null to find peaks by the noise alone.</summary>
    public SpikeWindow? Window
    {
        get;
        set => (field, IsWindowFiltered) = (value, false);
    }

    /// <summary>The baseline has strayed so far that the window applies to the filtered trace.</summary>
    public bool IsWindowFiltered { get; private set; }

    private int End => 2 * trace.Frame - _tail;

    /// <summary>Call it once for each frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(List<Peak> into)
    {
        _loud.Clear();
        NoiseSd = _frames == 0 ? FrameNoise() : NoiseSd;
        WatchBaseline();
        var values = Window is null || IsWindowFiltered ? trace.Clean : trace.Raw;
        var level = (float)(Window is { } window ? Math.Abs(window.Near) / 2 : PeakSds * NoiseSd);
        for (int i = End - trace.Frame, end = End; i < end; i++)
        {
            if (Math.Abs(values[i]) > level && IsPeak(values, i))
            {
                into.Add(PeakAt(values, i));
            }
        }

        _frameNoises[_frames++ % NoiseFrames] = FrameNoise();
        Span<float> noises = stackalloc float[(int)Math.Min(_frames, NoiseFrames)];
        _frameNoises.AsSpan(0, noises.Length).CopyTo(noises);
        NoiseSd = Median(noises);
    }

    private static float Median(Span<float> values)
    {
        values.Sort();
        return values[values.Length / 2];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPeak(ReadOnlySpan<float> values, int at)
    {
        var sign = values[at] > 0 ? 1 : -1;
        var size = sign * values[at];
        for (var step = 1; step <= _apart; step++)
        {
            if (sign * values[at + step] > size || sign * values[at - step] >= size)
            {
                return false;
            }
        }

        return true;
    }

    private Peak PeakAt(ReadOnlySpan<float> values, int at)
    {
        var (before, top, after) = (values[at - 1], values[at], values[at + 1]);
        var position = at + 0.5 * (before - after) / ((double)before - top + ((double)after - top));
        var (shape, step) = (new float[Waveform.Points], Waveform.StepMs * sampleHz / 1000);
        Waveform.Resample(trace.Clean, position - Waveform.PeakPoint * step, step, shape);
        if (Math.Abs(shape[Waveform.PeakPoint]) > LoudSds * NoiseSd)
        {
            _loud.Add(at);
        }

        return new((trace.First + position) / sampleHz, Window is null ? shape[Waveform.PeakPoint] : top, shape);
    }

    /// <summary>From the median size of the samples that are clear of spikes, which a fast fibre would raise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float FrameNoise()
    {
        const float MedianSds = 0.6745f;
        Span<float> sizes = stackalloc float[NoiseSamples];
        var (count, next) = (0, 0);
        for (var i = 0; i < NoiseSamples; i++)
        {
            var at = End - trace.Frame + i * trace.Frame / NoiseSamples;
            while (next < _loud.Count && _loud[next] + _tail < at)
            {
                next++;
            }

            sizes[count] = Math.Abs(trace.Clean[at]);
            count += next == _loud.Count || at < _loud[next] - _tail / 2 ? 1 : 0;
        }

        if (count < NoiseSamples / 5)
        {
            _loud.Clear();
            return FrameNoise();
        }

        return Median(sizes[..count]) / MedianSds;
    }

    private void WatchBaseline()
    {
        const int Parts = 5, AveragedFrames = 40;
        if (Window is not { } window)
        {
            return;
        }

        var (length, power) = (trace.Frame / Parts, 0.0);
        for (var part = 0; part < Parts; part++)
        {
            var sum = 0.0;
            foreach (var value in trace.Raw.Slice(trace.Frame + part * length, length))
            {
                sum += value;
            }

            power += Math.Pow(sum / length, 2) / Parts;
        }

        _baselinePower += (power - _baselinePower) / Math.Min(_frames + 1, AveragedFrames);
        IsWindowFiltered |= Math.Sqrt(_baselinePower) > MostBaselineShare * Math.Abs(window.Near);
    }
}
