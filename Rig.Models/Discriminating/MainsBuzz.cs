using System.Runtime.CompilerServices;

namespace Rig.Models.Discriminating;

/// <summary>
/// Learns what repeats in every cycle of the mains. Lamps and power supplies give sharp pulses, which pass any filter
/// and can be larger than the fibre. Positions count samples from the start of the trace.
/// </summary>
internal sealed class MainsBuzz(double nominalSamples)
{
    private const int Bins = 400;
    private const int AveragedCycles = 24, JudgedCycles = 100;

    /// <summary>
    /// After this many cycles with no buzz, learning starts again, as its frequency may have drifted.
    /// </summary>
    private const int PatientCycles = 100;

    /// <summary>Mains keeps its phase far better than this from cycle to cycle, and no fibre does.</summary>
    private const double MostSlipBins = 1.5;

    private const double PhaseGain = 0.7, PeriodGain = 0.1, MostPeriodError = 0.006;

    /// <summary>A spike is cut to this many times the noise, so that it hardly enters the average.</summary>
    private const double ClipSds = 1.5;

    /// <summary>One cycle, with the bins that interpolation needs beyond each end.</summary>
    private readonly float[] _mean = new float[Bins + 4];
    private readonly float[] _cycle = new float[Bins];
    private double _periodRatio = 1;
    private double _start;
    private double _misfit;
    private int _cycles, _judgedCycles;

    /// <summary>
    /// By what share the learnt buzz is too large or small in a typical cycle. It is near 0 for a true buzz, and near 1
    /// for noise, or for a regular fibre that merely fires at the mains' rate.
    /// </summary>
    public double Misfit => _judgedCycles > AveragedCycles / 3 ? _misfit : 1;

    private double PeriodSamples => _periodRatio * nominalSamples;

    /// <summary>Learns from each cycle that has ended since the last call.</summary>
    /// <param name="first">The position of the trace's first sample.</param>
    public void Learn(ReadOnlySpan<float> trace, long first, bool isInUse)
    {
        _start += Math.Max(0, Math.Ceiling((first + 2 - _start) / PeriodSamples)) * PeriodSamples;
        while (_start + PeriodSamples < first + trace.Length - 2)
        {
            Waveform.Resample(trace, _start - first, PeriodSamples / Bins, _cycle);
            var slip = AddCycle() / Bins;
            _start += PeriodSamples * (1 + PhaseGain * slip);
            _periodRatio = Math.Clamp(_periodRatio + PeriodGain * slip, 1 - MostPeriodError, 1 + MostPeriodError);
            if (_cycles >= PatientCycles && !isInUse)
            {
                (_cycles, _periodRatio) = (0, 1);
                Array.Clear(_mean);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Subtract(Span<float> trace, long first)
    {
        var (turns, step) = ((first - _start) / PeriodSamples, Bins / PeriodSamples);
        var bin = Bins * (turns - Math.Floor(turns));
        for (var i = 0; i < trace.Length; i++, bin += step)
        {
            bin -= bin >= Bins ? Bins : 0;
            trace[i] -= Waveform.Between(_mean, 1 + bin);
        }
    }

    /// <returns>How many bins later than expected the cycle came.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AddCycle()
    {
        float power = 0, alongMean = 0, means = 0, alongSlope = 0, slopes = 0;
        for (var i = 0; i < Bins; i++)
        {
            _cycle[i] -= _mean[i + 1];
            power += _cycle[i] * _cycle[i] / Bins;
        }

        var limit = _cycles < 2 ? float.MaxValue : (float)(ClipSds * Math.Sqrt(power));
        for (var i = 0; i < Bins; i++)
        {
            var (mean, slope) = (_mean[i + 1], (_mean[i + 2] - _mean[i]) / 2);
            (alongMean, means) = (alongMean + _cycle[i] * mean, means + mean * mean);
            _cycle[i] = _cycle[i] > limit ? limit : _cycle[i] < -limit ? -limit : _cycle[i];
            (alongSlope, slopes) = (alongSlope + _cycle[i] * slope, slopes + slope * slope);
        }

        var share = 1f / Math.Min(++_cycles, AveragedCycles);
        for (var i = 0; i < Bins; i++)
        {
            _mean[i + 1] += share * _cycle[i];
        }

        (_mean[0], _mean[Bins + 1], _mean[Bins + 2]) = (_mean[Bins], _mean[1], _mean[2]);
        _judgedCycles = Math.Min(_judgedCycles + 1, JudgedCycles);
        _misfit += ((means > 0 ? Math.Min(1, Math.Abs(alongMean / means)) : 1) - _misfit) / _judgedCycles;
        return slopes > 0 ? Math.Clamp(-alongSlope / slopes, -MostSlipBins, MostSlipBins) : 0;
    }
}
