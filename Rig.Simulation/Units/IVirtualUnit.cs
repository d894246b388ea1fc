using Rig.Models.Geometry;

namespace Rig.Simulation.Units;

/// <summary>A model neuron.</summary>
public interface IVirtualUnit
{
    /// <summary>What the unit really is, under the keys that a simulated run reports as its <c>truth</c>.</summary>
    IReadOnlyDictionary<string, object?> Truth { get; }

    /// <summary>The true polarization vector; null for a unit that has none.</summary>
    Vec3? Vector { get; }

    /// <summary>The names of inner signals that a run records with its truth. Most units have none.</summary>
    IReadOnlyList<string> SignalNames => [];

    /// <summary>Their present values.</summary>
    ReadOnlySpan<double> Signals => [];

    /// <summary>
    /// Lives through one <see cref="VirtualClock.StepS"/>, and appends the times at which it fires, in order.
    /// </summary>
    void Step(in HeadMotion head, double startS, List<double> spikeTimesS);
}
