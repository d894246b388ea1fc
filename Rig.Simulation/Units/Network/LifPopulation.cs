using System.Numerics;
using System.Runtime.Intrinsics;
using Rig.Models.Geometry;

namespace Rig.Simulation.Units.Network;

/// <summary>
/// Leaky integrate-and-fire neurons that encode a value and decode a function of it. They are stepped eight at a
/// time on every processor, so the order of the arithmetic does not depend on the machine.
/// </summary>
internal sealed class LifPopulation
{
    private const int Lanes = 8;

    // Time is counted in membrane time constants.
    private const float Step = (float)(VirtualClock.StepS / LifTuning.MembraneS);
    private const float Refractory = (float)(LifTuning.RefractoryS / LifTuning.MembraneS);

    private readonly Vec3[] _decoders;
    private readonly Vector256<float>[][] _weights;
    private readonly Vector256<float>[] _bias;
    private readonly Vector256<float>[] _voltage;
    private readonly Vector256<float>[] _refractoryLeft;

    /// <param name="neurons">A multiple of 8.</param>
    public LifPopulation((LifTuning Tuning, Vec3 Decoder)[] neurons, Random random)
    {
        Tunings = Array.ConvertAll(neurons, neuron => neuron.Tuning);
        _decoders = Array.ConvertAll(neurons, neuron => 1 / VirtualClock.StepS * neuron.Decoder);
        _weights =
            [.. Tunings[0].Encoder.Select((_, dimension) => Pack(tuning => tuning.Gain * tuning.Encoder[dimension]))];
        _bias = Pack(tuning => tuning.Bias);
        _voltage = Pack(_ => random.NextDouble());
        _refractoryLeft = Pack(_ => 0);
    }

    public IReadOnlyList<LifTuning> Tunings { get; }

    /// <summary>
    /// How long before the end of the last step a neuron fired; null if it did not fire in that step.
    /// </summary>
    public double? SinceSpikeS(int neuron)
    {
        var since = Refractory - _refractoryLeft[neuron / Lanes][neuron % Lanes];
        return since < 0.9995f * Step ? since * LifTuning.MembraneS : null;
    }

    /// <summary>Lives through one step, and returns what its spikes decode to, unfiltered.</summary>
    public Vec3 Advance(ReadOnlySpan<float> value)
    {
        var (zero, one, step) = (Vector256<float>.Zero, Vector256<float>.One, Vector256.Create(Step));
        Vec3 decoded = default;
        for (var block = 0; block < _bias.Length; block++)
        {
            var current = _bias[block];
            for (var dimension = 0; dimension < value.Length; dimension++)
            {
                current += _weights[dimension][block] * value[dimension];
            }

            // Short series stand in for the exponential's charging curve and for its inverse.
            var charging = Vector256.MaxNative(step - _refractoryLeft[block], zero);
            var voltage = Vector256.MaxNative(
                _voltage[block] + (current - _voltage[block]) * charging * (one - 0.5f * charging), zero);
            var fired = Vector256.GreaterThan(voltage, one);
            var overshoot = (voltage - one) / (current - one);
            var sinceSpike = Vector256.MinNative(overshoot * (one + 0.5f * overshoot), 0.999f * step);
            _voltage[block] = Vector256.AndNot(voltage, fired);
            _refractoryLeft[block] = Vector256.ConditionalSelect(
                fired,
                Vector256.Create(Refractory) - sinceSpike,
                Vector256.MaxNative(_refractoryLeft[block] - step, zero));
            for (var lanes = fired.ExtractMostSignificantBits(); lanes != 0; lanes &= lanes - 1)
            {
                decoded += _decoders[block * Lanes + BitOperations.TrailingZeroCount(lanes)];
            }
        }

        return decoded;
    }

    private Vector256<float>[] Pack(Func<LifTuning, double> value) =>
        [.. Tunings.Select(tuning => (float)value(tuning)).Chunk(Lanes).Select(lanes => Vector256.Create(lanes))];
}
