using System.Globalization;
using Rig.Data.Common;
using Rig.Drivers.Calibration;
using Rig.Engine.Benches;
using Rig.Engine.Rigs;
using Rig.Models.Geometry;

namespace Rig.Engine.Safety;

/// <summary>
/// Finds where a real table is. The encoder gives the angles, and the saved pose or the operator gives the turns.
/// </summary>
internal static class StartPose
{
    private const int Samples = 51;
    private const double StatedWithinDeg = 45;

    public static Pose Find(Bench bench, RigFile rig, SavedPose? saved, Pose? stated, Dialogue person)
    {
        var reading = Read(bench);
        if (stated is null && reading.Doubt(rig, saved) is { } doubt)
        {
            var demand = $"{doubt} A wrapping encoder cannot count turns, and a wrong turn winds the cables. "
                + "Look at them, and state the turn";
            var answer = person.IsPresent
                ? person.Ask($"{demand}.\nDial degrees from level with the cables unwound, as PITCH,ROLL:")
                : null;
            stated = answer is null
                ? throw new BadInputException(
                    $"{demand} with --at PITCH,ROLL: the dial degrees from level with the cables unwound.")
                : Parse(answer);

            // The table may have been turned by hand while the question stood.
            reading = Read(bench);
        }

        var pose = reading.Near(stated ?? saved?.Pose ?? Pose.Level);
        return stated is not { } claim || reading.Agrees(claim, _ => StatedWithinDeg)
            ? pose
            : throw new BadInputException(
                $"You stated {claim.Describe()}, but the nearest pose that the encoder allows is {pose.Describe()}. "
                    + "State it again, or check the encoder with `rig doctor`.");
    }

    /// <summary>Why this rig file's encoder could not be trusted to watch the table.</summary>
    public static IEnumerable<string> Objections(RigFile rig) => rig switch
    {
        { Encoder: { } encoder } =>
            rig.Limits.Fitted.ToArray().Select(axis => Objection(rig, axis, encoder.Calibration[axis]))
                .OfType<string>(),
        { Table: not null } =>
            ["a real table needs a real encoder, or nothing would watch it move. Name one under encoder."],
        _ => [],
    };

    public static PoseReading Read(Bench bench) =>
        new(bench.Calibration, bench.Encoder.Bits, bench.ReadEncoder(Samples));

    public static Pose Parse(string text) =>
        text.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries) is [var first, var second]
            && Degrees(first) is { } pitch && Degrees(second) is { } roll
            ? new Pose(pitch, roll)
            : throw new BadInputException(
                $"'{Spelling.Excerpt(text)}' is not a pose. Give dial degrees as PITCH,ROLL, such as 370,-90.");

    private static string? Objection(RigFile rig, Axis axis, AxisCalibration? sensor) => sensor switch
    {
        null => $"the {axis.Name()} encoder is not calibrated. "
            + $"With the animal off, run `rig calibrate --rig {rig.Source.Name}`.",
        { Range: var (min, max) } when rig.Limits[axis].Min < min || rig.Limits[axis].Max > max =>
            $"the {axis.Name()} encoder reads only from {min:G6} to {max:G6} {axis.Unit()}, and the travel goes "
                + $"further. Bring min and max of axes.{axis.Name()} within that, or calibrate again.",
        _ => null,
    };

    private static double? Degrees(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var degrees)
            && Math.Abs(degrees) <= 36_000 ? degrees : null;
}
