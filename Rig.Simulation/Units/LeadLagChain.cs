using System.Runtime.CompilerServices;

namespace Rig.Simulation.Units;

/// <summary>
/// The filter gain · Π (s + zero) / (s + pole), with corners in rad/s, stepped by the trapezoid rule.
/// It starts as if its first input had lasted for ever.
/// </summary>
internal sealed class LeadLagChain(double gain, IEnumerable<(double Zero, double Pole)> corners)
{
    // Keeps a fading state out of the subnormal numbers, on which arithmetic is many times slower.
    private const double Trickle = 1e-30;

    private readonly Stage[] _stages = [.. corners.Select(corner => new Stage(corner.Zero, corner.Pole))];
    private bool _started;

    /// <summary>Corners for ((s + from) / (s + to))^power, where the power is between 0 and 1.</summary>
    public static IEnumerable<(double Zero, double Pole)> Power(double power, double from, double to)
    {
        const double StagesPerDecade = 1.5;
        var count = (int)Math.Ceiling(StagesPerDecade * Math.Log10(to / from));
        return Enumerable.Range(0, count).Select(stage => (At(stage + (1 - power) / 2), At(stage + (1 + power) / 2)));

        double At(double stages) => from * Math.Pow(to / from, stages / count);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Step(double input)
    {
        var signal = input + Trickle;
        foreach (ref var stage in _stages.AsSpan())
        {
            signal = _started ? stage.Step(signal) : stage.Settle(signal);
        }

        _started = true;
        return gain * signal;
    }

    private struct Stage(double zero, double pole)
    {
        private readonly double _share = pole * VirtualClock.StepS / (2 + pole * VirtualClock.StepS);
        private readonly double _steadyGain = zero / pole;
        private double _lastInput;
        private double _lowPass;

        public double Settle(double input)
        {
            _lastInput = input;
            _lowPass = input;
            return _steadyGain * input;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Step(double input)
        {
            _lowPass += _share * (input + _lastInput - 2 * _lowPass);
            _lastInput = input;
            return input - _lowPass + _steadyGain * _lowPass;
        }
    }
}
