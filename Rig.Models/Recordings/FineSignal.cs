using System.Runtime.CompilerServices;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;
using Vector256 = System.Runtime.Intrinsics.Vector256;

namespace Rig.Models.Recordings;

/// <summary>
/// The last half second of up to four measured signals, such as the dials, as means over each quarter of a track's
/// step. It also learns from the raw samples how noisy each signal is.
/// </summary>
internal sealed class FineSignal
{
    public const int CellsPerStep = 4;
    public const double CellS = MotionTrack.StepS / CellsPerStep;

    private const int RingMask = 127;
    private const int RawMask = 7;
    private const int NoiseSteps = 200;

    /// <summary>The least change between samples is forgotten at this rate, in case the sensor is another.</summary>
    private const double ResolutionGrowth = 1.02;

    private readonly Lanes[] _cells = new Lanes[RingMask + 1];
    private readonly (double TimeS, Lanes Value)[] _raw = new (double, Lanes)[RawMask + 1];
    private int _rawCount;
    private int _noiseSteps;
    private Lanes _last;
    private Lanes _integral;
    private Lanes _incoming;

    /// <summary>Of the present unbroken stretch.</summary>
    public int Cells { get; private set; }

    /// <summary>The variance that the noise of the samples gives a mean over one cell, were it white.</summary>
    public Lanes NoiseVariance { get; private set; }

    /// <summary>The least change between two samples of late, which for an encoder is one count.</summary>
    public Lanes Resolution { get; private set; } = Vector256.Create(double.PositiveInfinity);

    /// <summary>The usual time between samples.</summary>
    public double SampleS { get; private set; } = double.PositiveInfinity;

    /// <summary>Past either end the stretch is reflected through its last cell, which keeps its slope.</summary>
    public Lanes this[int cell] => Math.Clamp(cell, 0, Cells - 1) is var end && end == cell
        ? _cells[cell & RingMask]
        : 2 * _cells[end & RingMask] - _cells[Math.Clamp(2 * end - cell, 0, Cells - 1) & RingMask];

    /// <summary>Gives the next sample, toward which <see cref="Advance"/> then goes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Aim(double timeS, Lanes value, bool followsGap)
    {
        _rawCount = followsGap ? 0 : _rawCount;
        _last = followsGap ? value : _last;
        _raw[_rawCount++ & RawMask] = (timeS, _incoming = value);
    }

    /// <summary>Goes a share of the remaining way to the sample, which takes some seconds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(double share, double seconds)
    {
        var reached = _last + share * (_incoming - _last);
        _integral += seconds / 2 * (_last + reached);
        _last = reached;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CloseCell() => (_cells[Cells++ & RingMask], _integral) = (1 / CellS * _integral, default);

    /// <summary>Gives the mean of the step that has just been filled, and learns from its samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes CloseStep()
    {
        if (_rawCount > RawMask)
        {
            LearnNoise();
        }

        return (this[Cells - 1] + this[Cells - 2] + this[Cells - 3] + this[Cells - 4]) / CellsPerStep;
    }

    public void EndStretch() => Cells = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Raw(int back) => _raw[(_rawCount - 1 - back) & RawMask].Value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LearnNoise()
    {
        // A sixth difference holds 924 times the noise's variance, and next to nothing of motion below 20 Hz.
        var rough = Raw(0) + Raw(6) - 6 * (Raw(1) + Raw(5)) + 15 * (Raw(2) + Raw(4)) - 20 * Raw(3);
        SampleS = (_raw[(_rawCount - 1) & RawMask].TimeS - _raw[_rawCount & RawMask].TimeS) / RawMask;
        _noiseSteps = Math.Min(_noiseSteps + 1, NoiseSteps);
        var variance = SampleS / CellS / 924 * rough * rough + Vector256.Create(AdaptiveFilter.LeastPower);
        NoiseVariance += (variance - NoiseVariance) / _noiseSteps;

        var change = Vector256.Abs(Raw(0) - Raw(1));
        Resolution = Vector256.ConditionalSelect(
            Vector256.GreaterThan(change, Lanes.Zero),
            Vector256.MinNative(change, ResolutionGrowth * Resolution),
            Resolution);
    }
}
