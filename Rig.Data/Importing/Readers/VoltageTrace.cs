using System.Runtime.CompilerServices;
using Rig.Models.Discriminating;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>A stored voltage of any length, which it plays to the discriminator a block at a time.</summary>
/// <param name="samples">NaN where none was taken.</param>
/// <param name="timeS">Of a sample, by its index.</param>
internal sealed class VoltageTrace(
    IReadOnlyList<double> samples, Func<int, double> timeS, double sampleHz, ImportNotes notes)
{
    private const int BlockSamples = 4096;

    /// <summary>Times that leap by more than this within a block show that sampling paused.</summary>
    private const double LeapS = 0.001;

    /// <summary>The first sample after each pause, and after each stretch of NaN.</summary>
    private readonly List<int> _resumed = [];

    public int Breaks => _resumed.Count;

    /// <summary>The share of the samples that sit at the trace's highest or lowest value.</summary>
    public double ClippedShare { get; private set; }

    public double Seconds => samples.Count / sampleHz;

    /// <returns>On the trace's own clock.</returns>
    public (SpikeTrain Spikes, List<WaveformSlice> Slices, SpikeDiscriminator By) Discriminate(
        SpikeWindow? window, Func<double, double> ontoClock)
    {
        var (found, discriminator) = WholeTrace.Discriminate(sampleHz, window, Play);
        double At(double playedS) => ontoClock(TimeS(playedS * sampleHz));
        var (train, next, lastS) = (new SpikeTrainBuilder(), 0, double.NegativeInfinity);
        foreach (var playedS in found.SpikesS)
        {
            var passed = next;
            while (next < _resumed.Count && _resumed[next] <= playedS * sampleHz)
            {
                next++;
            }

            var spikeS = At(playedS);
            lastS = spikeS > lastS
                ? spikeS
                : throw notes.Error($"the samples' times stop rising near {spikeS:G6} s. Save each sweep by itself.");
            train.Add(spikeS, afterGap: next > passed);
        }

        var slices = found.Slices.ConvertAll(slice =>
            slice with { StartS = At(slice.StartS + 0.01 / sampleHz), EndS = At(slice.EndS - 1.01 / sampleHz) });
        return (train.Snapshot(), slices.FindAll(slice => slice.EndS > slice.StartS), discriminator);
    }

    private double TimeS(double position)
    {
        var whole = Math.Clamp((int)position, 0, samples.Count - 1);
        return timeS(whole) + (position - whole) / sampleHz;
    }

    /// <summary>The discriminator's time leaves out pauses, so that it maps straight to a sample's index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Play(SpikeDiscriminator discriminator, Discriminated into)
    {
        var (block, extremes) = (new float[BlockSamples], new Extremes());
        _resumed.Clear();
        for (var (first, count) = (0, samples.Count); first < count;)
        {
            var (length, end) = (0, UnbrokenEnd(first, Math.Min(BlockSamples, count - first) + first));
            while (first + length < end && float.IsFinite(block[length] = (float)samples[first + length]))
            {
                extremes.Add(block[length++]);
            }

            discriminator.Add(block.AsSpan(0, length), into);
            var missingFrom = first += length;
            while (first < count && !float.IsFinite((float)samples[first]))
            {
                first++;
            }

            if (first < count && (first > missingFrom || Leaps(first - 1, first)))
            {
                discriminator.Skip(first - missingFrom, into);
                _resumed.Add(first);
            }
        }

        ClippedShare = extremes.Repeats / (double)samples.Count;
    }

    private int UnbrokenEnd(int first, int end)
    {
        if (!Leaps(first, end - 1))
        {
            return end;
        }

        var next = first + 1;
        while (next < end && !Leaps(next - 1, next))
        {
            next++;
        }

        return next;
    }

    private bool Leaps(int from, int to) => !(Math.Abs(timeS(to) - timeS(from) - (to - from) / sampleHz) <= LeapS);

    private struct Extremes()
    {
        private float _least = float.MaxValue, _most = float.MinValue;
        private long _atLeast, _atMost;

        public readonly long Repeats => _atLeast + _atMost;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(float value)
        {
            if (value <= _least)
            {
                (_atLeast, _least) = (value == _least ? _atLeast + 1 : 0, value);
            }

            if (value >= _most)
            {
                (_atMost, _most) = (value == _most ? _atMost + 1 : 0, value);
            }
        }
    }
}
