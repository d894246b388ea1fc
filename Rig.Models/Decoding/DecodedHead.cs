using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Decoding;

/// <summary>The head at one moment, by the spikes up to it. What no fibre senses is NaN.</summary>
/// <param name="TimeS">On the recording's clock.</param>
/// <param name="Gravity">A unit vector in the head frame.</param>
/// <param name="Cone95Deg">The half-angle that holds the true direction 95% of the time.</param>
/// <param name="AngularVelocityDegPerS">In the head frame, by the right hand.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly record struct DecodedSample(double TimeS, Vec3 Gravity, double Cone95Deg, Vec3 AngularVelocityDegPerS)
{
    /// <summary>Half the width of the 95% interval of each component of the angular velocity.</summary>
    internal Vec3 Margin95DegPerS { get; init; }
}

/// <summary>A unit that was offered to the decoder.</summary>
/// <param name="Name">As it was given.</param>
/// <param name="Estimate">Its fit.</param>
/// <param name="WhyLeftOut">Null if it was used.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record DecodedUnit(string Name, VectorEstimate Estimate, string? WhyLeftOut);

/// <summary>How far a decoding is from the measured motion. What no fibre senses is null.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record DecodingErrors
{
    internal DecodingErrors()
    {
    }

    /// <summary>For how long there was a trace to compare with.</summary>
    public double ComparedS { get; internal init; }

    /// <summary>The RMS angle between the decoded and the measured gravity.</summary>
    public double? RmsDeg { get; internal init; }

    /// <summary>The share of the time for which the cone held the measured direction.</summary>
    public double? Coverage { get; internal init; }

    /// <summary>The RMS angle for the population vector of the same fibres.</summary>
    public double? PopulationVectorRmsDeg { get; internal init; }

    /// <summary>The RMS angle when the filter takes the spikes for Poisson counts.</summary>
    public double? PoissonRmsDeg { get; internal init; }

    /// <summary>The RMS length of the error in angular velocity.</summary>
    public double? AngularVelocityRmsDegPerS { get; internal init; }

    /// <summary>The error in angular velocity when the filter takes the spikes for Poisson counts.</summary>
    public double? PoissonAngularVelocityRmsDegPerS { get; internal init; }

    /// <summary>The error in angular velocity of always answering zero.</summary>
    internal double? ZeroAngularVelocityRmsDegPerS { get; init; }

    /// <summary>
    /// The share of the time for which the interval held the measured value, averaged over the three components.
    /// </summary>
    internal double? AngularVelocityCoverage { get; init; }
}

/// <summary>What <see cref="HeadDecoder"/> gives.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed record DecodedHead
{
    internal DecodedHead(IReadOnlyList<DecodedUnit> units, MotionTrack motion, double fromS)
    {
        Units = units;
        Motion = motion;
        FromS = fromS;
    }

    /// <summary>All of them, in the order given.</summary>
    public IReadOnlyList<DecodedUnit> Units { get; }

    /// <summary>The motion to compare with, as far as it is known.</summary>
    public MotionTrack Motion { get; }

    /// <summary>The time of the first sample.</summary>
    public double FromS { get; }

    /// <summary>At 100 Hz, up to the last spike. Empty if no unit could be used.</summary>
    public IReadOnlyList<DecodedSample> Samples { get; internal init; } = [];

    /// <summary>Null if the trace does not reach into the decoded time.</summary>
    public DecodingErrors? Errors { get; internal init; }

    /// <summary>What the population cannot tell, and why.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>
    /// The measured angular velocity, over a span long enough to quiet an encoder. NaN where it is unknown.
    /// </summary>
    public Vec3 MeasuredDegPerS(double timeS)
    {
        const double HalfSpanS = 0.05;
        return Motion.AngularVelocityDegPerS(timeS - HalfSpanS, timeS + HalfSpanS);
    }

    /// <summary>The measured direction of gravity. NaN where it is unknown.</summary>
    public Vec3 MeasuredGravity(double timeS) => Kinematics.Gravity(Motion.At(timeS).Pose, Motion.Mount);
}
