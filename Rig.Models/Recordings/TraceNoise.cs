using Rig.Models.Geometry;

namespace Rig.Models.Recordings;

/// <summary>How well a trace was measured over a few seconds. Each noise is a one-sided density, per Hz.</summary>
/// <param name="SampleS">The usual time between the trace's own samples.</param>
/// <param name="Force">Of a sensor on the head, in g². Null where the dials give the force.</param>
/// <param name="Turn">Of a sensor on the head, in (deg/s)². Null where the dials give the turning.</param>
internal readonly record struct TraceNoise(double SampleS, Pose Dials, Vec3? Force, Vec3? Turn)
{
    /// <summary>A track keeps one of these for each so many steps.</summary>
    public const int Steps = 50;

    public static TraceNoise Of(FineSignal dials, FineSignal? force, FineSignal? turn)
    {
        const double PerHz = 2 * FineSignal.CellS;
        return new TraceNoise(
            double.IsFinite(dials.SampleS) ? dials.SampleS : 0,
            PerHz * dials.NoiseVariance.ToPose(),
            PerHz * force?.NoiseVariance.ToVec3(),
            PerHz * turn?.NoiseVariance.ToVec3());
    }

    /// <summary>The noise of the sensor that gave a sense directly, if one did.</summary>
    public Vec3? Sensor(Sense sense) => sense == Sense.Turn ? Turn : Force;
}
