using MathNet.Numerics;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>
/// The sine that best fits the measured motion over some whole cycles. The dials are fitted unfiltered, so their noise
/// biases nothing and the derivatives are exact. A sensor on the head takes their place for the sense that it gives.
/// </summary>
internal sealed class MeasuredSine
{
    private const int PointsPerCycle = 12;

    /// <summary>With fewer of the track's steps than this, the cycles are read from its quick motion.</summary>
    private const int FewestSteps = 5;

    private readonly FittedSine[] _dials;
    private readonly FittedSine[]? _force;
    private readonly FittedSine[]? _turn;

    private MeasuredSine(MotionTrack motion, double hz, double[] cycleStartsS)
    {
        Hz = hz;
        var noise = motion.NoiseAt(cycleStartsS[^1] + 1 / hz);
        var isBrief = cycleStartsS.Length / hz < FewestSteps * MotionTrack.StepS;
        var detail = isBrief || (noise.Force ?? noise.Turn) is not null ? InDetail(motion, cycleStartsS) : default;
        var (phases, samples) = isBrief ? detail : ByStep(motion, cycleStartsS, noise.SampleS);
        _dials = [.. AxisSet.Every.Order().Select(axis => FittedSine.Of(phases, i => samples[i].Pose[axis]))];
        (_force, _turn) = (Sensed(Sense.Force), Sensed(Sense.Turn));

        FittedSine[]? Sensed(Sense sense) => noise.Sensor(sense) is null ? null : Array.ConvertAll(
            Senses.HeadAxes, axis => FittedSine.Of(detail.Phases, i => axis.Dot(sense.In(detail.Samples[i]))));
    }

    public double Hz { get; }

    public Pose Centre => Pose.Of(axis => this[axis].Centre);

    /// <summary>Null unless a sensor gave the angular velocity.</summary>
    public VectorSine? SensedTurn => _turn is null ? null : SwingOf(_turn);

    private double RadPerS => 2 * Math.PI * Hz;

    public FittedSine this[Axis axis] => _dials[(int)axis];

    /// <summary>Null if the motion is unknown in any of the cycles.</summary>
    public static MeasuredSine? Fit(MotionTrack motion, double hz, double[] cycleStartsS) =>
        Array.TrueForAll(cycleStartsS, startS => IsKnown(motion, startS, startS + 1 / hz))
            ? new MeasuredSine(motion, hz, cycleStartsS)
            : null;

    public static bool IsKnown(MotionTrack motion, double fromS, double toS)
    {
        var (first, end) = (motion.IndexAt(fromS), motion.IndexAt(toS));
        return first >= 0 && end <= motion.Count
            && Enumerable.Range(first, end - first).All(i => motion.Samples.TiltAt(i).IsKnown);
    }

    /// <summary>
    /// How far an axis swings or, where a sensor gave the motion, how far it would have to. The relative error of the
    /// amplitude is also the error of the phase in radians.
    /// </summary>
    public (double Amplitude, double RelativeError) Size(Axis axis)
    {
        if ((axis.Turns() ? _turn : _force) is not { } sensed)
        {
            return (this[axis].Swing.Magnitude, this[axis].Error / this[axis].Swing.Magnitude);
        }

        var widest = sensed.MaxBy(part => part.Swing.Magnitude);
        var perUnit = axis.Turns() ? 1 / RadPerS : Kinematics.GravityMPerS2 / (RadPerS * RadPerS);
        return (perUnit * SwingOf(sensed).Amplitude, widest.Error / widest.Swing.Magnitude);
    }

    /// <summary>The RMS of all that the sine leaves unexplained in a sensor's three components.</summary>
    public double SensedResidual(Sense sense) =>
        Math.Sqrt((sense == Sense.Turn ? _turn : _force)?.Sum(part => part.Residual * part.Residual) ?? 0);

    /// <summary>What the head was given, at even steps through a cycle.</summary>
    public HeadMotion[] Cycle(HeadMount mount) => [.. Enumerable.Range(0, PointsPerCycle).Select(point =>
    {
        var (sin, cos) = double.SinCosPi(2.0 * point / PointsPerCycle);
        var offset = Pose.Of(axis => cos * this[axis].Cos + sin * this[axis].Sin);
        var velocity = RadPerS * Pose.Of(axis => cos * this[axis].Sin - sin * this[axis].Cos);
        var head = Kinematics.Head(
            Centre + offset, velocity, -RadPerS * RadPerS * offset, -RadPerS * RadPerS * velocity, mount);
        return WithSensors(head, sin, cos);
    })];

    private static VectorSine SwingOf(FittedSine[] parts) =>
        new(new Vec3(parts[0].Cos, parts[1].Cos, parts[2].Cos), new Vec3(parts[0].Sin, parts[1].Sin, parts[2].Sin));

    private HeadMotion WithSensors(HeadMotion head, double sin, double cos)
    {
        if (SensedTurn is { } turn)
        {
            head = head with { AngularVelocityDegPerS = turn.At(sin, cos) };
        }

        if (_force is null)
        {
            return head;
        }

        var (mean, force) = (new Vec3(_force[0].Centre, _force[1].Centre, _force[2].Centre), SwingOf(_force));
        head = head with { FeltG = mean + force.At(sin, cos), FeltRateGPerS = RadPerS * force.At(cos, -sin) };

        // Over whole cycles the mean force is gravity, which turns against the head.
        return SensedTurn?.At(-cos, sin) is { } turned
            ? head with { GravityG = mean - double.DegreesToRadians(1 / RadPerS) * turned.Cross(mean) }
            : head;
    }

    private (List<(double, double)> Phases, List<MotionSample> Samples) ByStep(
        MotionTrack motion, double[] cycleStartsS, double sampleS)
    {
        // Joining the trace's samples and averaging them over each step shrink a sine by this factor.
        var shrink = Trig.Sinc(Hz * MotionTrack.StepS) * Math.Pow(Trig.Sinc(Math.Min(Hz * sampleS, 0.5)), 2);
        var (phases, samples) = (new List<(double, double)>(), new List<MotionSample>());
        foreach (var startS in cycleStartsS)
        {
            for (var i = motion.IndexAt(startS); i < motion.IndexAt(startS + 1 / Hz); i++)
            {
                var (sin, cos) = double.SinCosPi(2 * Hz * (motion.TimeS(i) - startS));
                phases.Add((shrink * sin, shrink * cos));
                samples.Add(motion.Samples[i]);
            }
        }

        return (phases, samples);
    }

    private (List<(double, double)> Phases, List<MotionSample> Samples) InDetail(
        MotionTrack motion, double[] cycleStartsS)
    {
        var points = (int)Math.Max(2 * PointsPerCycle, 1 / (Hz * MotionTrack.StepS));
        var known = (
            from startS in cycleStartsS
            from point in Enumerable.Range(0, points)
            let cycles = (point + 0.5) / points
            let sample = motion.InDetailAt(startS + cycles / Hz)
            where sample.IsKnown
            select (Phase: double.SinCosPi(2 * cycles), Sample: sample)).ToList();
        return (known.ConvertAll(point => point.Phase), known.ConvertAll(point => point.Sample));
    }
}
