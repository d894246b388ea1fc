using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>Force in g and angular velocity in deg/s, as the signals that a response is measured against.</summary>
internal static class Senses
{
    public static readonly Sense[] Both = [Sense.Turn, Sense.Force];

    public static readonly Vec3[] HeadAxes = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    public static string Signal(this Sense sense) => sense == Sense.Turn ? "angular velocity" : "felt acceleration";

    public static string SignalUnit(this Sense sense) => sense == Sense.Turn ? "deg/s" : "g";

    /// <summary>Less than this RMS is no stimulus, however well it was measured.</summary>
    public static double LeastStimulus(this Sense sense) => sense == Sense.Turn ? 0.5 : 0.002;

    public static Vec3 In(this Sense sense, in MotionSample sample) =>
        sense == Sense.Turn ? sample.TurnDegPerS : sample.FeltG;

    /// <summary>The power per Hz that the trace's noise adds to a sense along a direction.</summary>
    public static double NoiseAlong(this Sense sense, Vec3 direction, double hz, MotionTrack motion, double timeS)
    {
        var noise = motion.NoiseAt(timeS);
        if (noise.Sensor(sense) is { } sensor)
        {
            return HeadAxes.Sum(axis => axis.Dot(sensor) * Math.Pow(axis.Dot(direction), 2));
        }

        var sample = motion.At(timeS);
        var (pose, radPerS) = (sample.IsKnown ? sample.Pose : Pose.Level, 2 * Math.PI * hz);
        var gravity = Kinematics.Gravity(pose, motion.Mount);
        return AxisSet.Every.Sum(axis =>
        {
            // What a sine of one degree or one metre on this dial does to the sense.
            var one = Pose.Level.With(axis, 1);
            var swing = sense == Sense.Turn
                ? Kinematics.AngularVelocityDegPerS(pose, radPerS * one, motion.Mount)
                : Kinematics.Head(pose + one, default, -radPerS * radPerS * one, 0, motion.Mount).FeltG - gravity;
            return noise.Dials[axis] * Math.Pow(swing.Dot(direction), 2);
        });
    }

    /// <summary>
    /// A direction or its opposite, whichever has its largest component positive. The first of two near-equal
    /// components decides, so that noise cannot flip a diagonal.
    /// </summary>
    public static Vec3 Positive(Vec3 direction)
    {
        var components = direction.ToArray();
        return components.FirstOrDefault(component => Math.Abs(component) > 0.9 * components.Max(Math.Abs)) < 0
            ? -direction
            : direction;
    }
}
