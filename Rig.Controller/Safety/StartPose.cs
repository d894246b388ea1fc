using System.Globalization;
using Rig.Controller.Acquiring;
using Rig.Controller.Rigs;
using Rig.Controller.Terminal;
using Rig.Models.Geometry;

namespace Rig.Controller.Safety;

/// <summary>Finds where a real table is. The encoder gives the angles, and the saved pose or the operator gives the turns.</summary>
internal static class StartPose
{
    private const int Samples = 51;

    /// <summary>After the host dies, the queued motion and the age of the saved pose add up to less than this.</summary>
    private const double CoastS = 2;

    public static Pose Find(Bench bench, RigFile rig, SavedPose? saved, Pose? stated, Operator person)
    {
        var decoded = Measure(bench);
        if (stated is null && WhyUnsure(bench, rig, decoded, saved) is { } doubt)
        {
            var reading = $"{doubt} A wrapping encoder cannot count turns, and a wrong turn winds the cables. Look at them, and state the turn";
            var answer = person.IsPresent ? person.Ask($"{reading}.\nDial degrees from level with the cables unwound, as PITCH,ROLL:") : null;
            stated = answer is null ? throw new BadInputException($"{reading} with --at PITCH,ROLL: the dial degrees from level with the cables unwound.") : Parse(answer);

            // The table may have been turned by hand while the question stood.
            decoded = Measure(bench);
        }

        var pose = InTurnOf(bench, decoded, stated ?? saved?.Pose ?? decoded);
        return stated is not { } claim || Agrees(bench, pose, claim, _ => 45)
            ? pose
            : throw new BadInputException($"You stated {claim.Describe()}, but the nearest pose that the encoder allows is {pose.Describe()}. State it again, or check the encoder with `rig doctor`.");
    }

    public static Pose Parse(string text) =>
        text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries) is [var first, var second] && Degrees(first) is { } pitch && Degrees(second) is { } roll
            ? new Pose(pitch, roll)
            : throw new BadInputException($"'{Spelling.Excerpt(text)}' is not a pose. Give dial degrees as PITCH,ROLL, such as 370,-90.");

    private static double? Degrees(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var degrees) && Math.Abs(degrees) <= 36_000 ? degrees : null;

    private static string? WhyUnsure(Bench bench, RigFile rig, Pose decoded, SavedPose? saved)
    {
        if (bench.Calibration is { Pitch.Wraps: false, Roll.Wraps: false })
        {
            return null;
        }

        if (saved is null)
        {
            return $"No pose has been saved for this table, and the encoder reads {decoded.Describe()}, give or take whole turns.";
        }

        var pose = InTurnOf(bench, decoded, saved.Pose);
        return Agrees(bench, pose, saved.Pose, axis => rig.Safety.FollowingError[axis] + 2 + (saved.Moving ? CoastS * rig.Limits[axis].MaxSpeed : 0))
            ? null
            : $"The saved pose, {saved.Pose.Describe()}, and the encoder disagree: it reads {pose.Describe()}, give or take whole turns.";
    }

    private static bool Agrees(Bench bench, Pose pose, Pose other, Func<Axis, double> toleranceDeg) => Axes.Rotary.ToArray().All(axis =>
        bench.Calibration[axis] is not { Wraps: true } sensor
        || Math.Abs(pose[axis] - other[axis]) <= Math.Min(toleranceDeg(axis), sensor.LapDeg(bench.Encoder.Bits) / 4));

    private static Pose InTurnOf(Bench bench, Pose decoded, Pose near) =>
        Pose.PerAxis(axis => bench.Calibration[axis]?.InLapOf(decoded[axis], near[axis], bench.Encoder.Bits) ?? 0);

    /// <summary>The middle half of some samples, averaged: free of glitches, and finer than one count.</summary>
    public static Pose Measure(Bench bench)
    {
        var decoder = new PoseDecoder(bench.Calibration, bench.Encoder.Bits, Pose.Level);
        var poses = bench.ReadEncoder(Samples).Select(sample => decoder.Decode(sample).Pose).ToList();
        var aligned = poses.ConvertAll(pose => InTurnOf(bench, pose, poses[^1]));
        var middle = Pose.PerAxis(axis => aligned.Select(pose => pose[axis]).Order().Skip(aligned.Count / 4).Take(aligned.Count / 2).Average());
        return InTurnOf(bench, middle, Pose.Level);
    }
}
