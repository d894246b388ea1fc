namespace Rig.Models.Geometry;

/// <summary>What the labyrinth is given at one instant, all in the head frame.</summary>
/// <param name="GravityG">The direction of gravity.</param>
/// <param name="FeltG">What the otoliths feel: gravity less the head's own acceleration.</param>
public readonly record struct HeadMotion(
    Vec3 GravityG,
    Vec3 FeltG,
    Vec3 FeltRateGPerS,
    Vec3 AngularVelocityDegPerS,
    Vec3 AngularAccelerationDegPerS2);
