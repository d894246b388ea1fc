using Rig.Models.Geometry;

namespace Rig.Models.Recordings;

/// <summary>The mean firing rate at one held pose.</summary>
public readonly record struct StaticRate(Pose Pose, double RateSps);
