using System.Runtime.CompilerServices;

namespace Rig.Models.Aligning;

/// <summary>
/// Finds where sync pulses begin in a sampled trace. A pulse begins with the first steep step after a quiet spell, so
/// neither its polarity nor the input's coupling matters. How the trace is cut into blocks changes nothing.
/// </summary>
internal sealed class PulseEdges(double rateHz)
{
    /// <summary>An edge is taken for noise if a step this many times larger soon follows it.</summary>
    private const double Outweighs = 2.5;

    /// <summary>An edge is noise if more than this share of the steps after it reach a quarter of its size.</summary>
    private const double MostBusyShare = 0.1;

    /// <summary>A step is the sum of the last 0.15 ms of samples, less the sum of the 0.15 ms before.</summary>
    private readonly double[] _recent = new double[2 * Math.Max((int)(rateHz * 0.00015), 1)];
    private readonly double _deadSamples = rateHz * SyncPulses.DeadTimeS;
    private readonly double[] _lastSizes = new double[8];
    private long _samples;
    private long _found;
    private int _oldest;
    private double _step;
    private double _stepBefore;
    private double _leastSize;
    private double _edgeSample;
    private double _edgeSize;
    private bool _edgeRises;
    private int _busySamples;

    /// <summary>
    /// Appends the place of each edge in the whole trace, once <see cref="SyncPulses.DeadTimeS"/> has passed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<float> block, List<double> edgeSamples)
    {
        var half = _recent.Length / 2;
        foreach (var sample in block)
        {
            if (_samples == 0)
            {
                Array.Fill(_recent, float.IsFinite(sample) ? sample : 0);
            }

            var value = float.IsFinite(sample) ? sample : _recent[(_oldest + _recent.Length - 1) % _recent.Length];
            var next = _step + value - 2 * _recent[_oldest < half ? _oldest + half : _oldest - half] + _recent[_oldest];
            _recent[_oldest] = value;
            _oldest = _oldest + 1 == _recent.Length ? 0 : _oldest + 1;
            var size = Math.Abs(_step);
            _busySamples += 4 * size > _edgeSize ? 1 : 0;
            if (size > _leastSize && size > _edgeSize)
            {
                Consider(size, _stepBefore * Math.Sign(_step), next * Math.Sign(_step));
            }

            (_stepBefore, _step) = (_step, next);
            if (++_samples > _edgeSample + _deadSamples)
            {
                Flush(edgeSamples);
            }
        }
    }

    /// <summary>At the end of the trace, gives an edge that is still waiting.</summary>
    public void Flush(List<double> edgeSamples)
    {
        if (_edgeSize > 0 && _busySamples <= MostBusyShare * (_samples - _edgeSample) + 2 * _recent.Length)
        {
            edgeSamples.Add(_edgeSample);
            _lastSizes[_found++ % _lastSizes.Length] = _edgeSize;

            // The second largest, so that one artefact does not hide the pulses after it.
            _leastSize = _lastSizes.Order().ElementAt(^2) / Outweighs;
        }
        else if (_edgeSize == 0)
        {
            // The pulses may have been made smaller.
            _leastSize *= 0.95;
        }

        (_edgeSize, _edgeSample) = (0, _samples);
    }

    private void Consider(double size, double before, double after)
    {
        var peakSample = _samples - 1 - (_recent.Length - 1) / 2.0;
        var isSameEdge = _step > 0 == _edgeRises && peakSample - _edgeSample <= 2 * _recent.Length;
        if (size > before && size >= after && (isSameEdge || size > Outweighs * _edgeSize))
        {
            // The step rises and falls as a triangle, whose tip lies between samples.
            (before, after) = (Math.Max(before, 0), Math.Max(after, 0));
            _edgeSample = peakSample + (after - before) / (2 * (size - Math.Min(before, after)));
            (_edgeSize, _edgeRises, _busySamples) = (size, _step > 0, 0);
        }
    }
}
