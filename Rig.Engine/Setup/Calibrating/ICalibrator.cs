using Rig.Drivers.Calibration;
using Rig.Engine.Looping;
using Rig.Models.Geometry;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>What calibration found.</summary>
internal sealed record Calibrated(EncoderCalibration Encoder, IReadOnlyList<Axis> Reversed)
{
    /// <summary>The <c>travel</c> of each axis that a servo turns.</summary>
    public IReadOnlyDictionary<Axis, double[]> ServoTravel { get; init; } = new Dictionary<Axis, double[]>();
}

/// <summary>Leads the operator through one way of calibrating.</summary>
internal interface ICalibrator : IDisposable
{
    RigLoop Loop { get; }

    /// <exception cref="OperationCanceledException">
    /// The operator declined or stopped it, or the rig faulted.
    /// </exception>
    Calibrated Run();
}
