using Rig.Data.Importing.Checks;
using Rig.Models.Diagnosing;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>Says what a diagnosis found and how to undo it, in the terms of the user's own files and flags.</summary>
/// <param name="axes">Those of the trace's file.</param>
internal sealed class DiagnosisText(ImportSettings settings, MotionTrack track, IReadOnlyList<ScaledAxis> axes)
{
    /// <summary>Warns of each finding, and withholds the fit where it would be wrong.</summary>
    public void Tell(UnitDiagnosis diagnosis, Named<SpikeTrain> unit, ImportNotes notes)
    {
        var (name, spikes) = unit;
        var label = $"unit {ImportNotes.Quote(name)}";
        if (diagnosis.AfterUnobserved is [var first, ..] and var ends)
        {
            notes.Warn(
                $"{label} has no spikes in {ImportNotes.Count(ends.Count, "span")} in which its fit expects many, "
                + $"{ends.Sum(i => spikes.TimeS(i) - spikes.TimeS(i - 1)):0.#} s in all, the first from "
                + $"{spikes.TimeS(first - 1):0.#} s. They are taken as unobserved, as between trials, and left out.",
                unit: name);
        }

        if (diagnosis.Mains is { IsMost: false } some)
        {
            notes.Warn(
                $"{label}: about {100 * some.Share:0}% of the spikes are locked to the {some.Hz} Hz mains, and may "
                + "be hum.",
                unit: name);
        }

        if (Finding(diagnosis) is not { } finding)
        {
            return;
        }

        if (settings.VouchesForClocks)
        {
            const string Vouched = "It is fitted as it is, since --time-shift 0 vouches for the files.";
            notes.Warn($"{label}: {finding} {Vouched}", unit: name);
            return;
        }

        notes.ForbidFit(name, $"{finding} To overrule this check, pass --time-shift 0.");
        notes.Warn($"{label}: {finding}", unit: name);
    }

    /// <summary>The flags that scale and then shift the spikes, on top of those already given.</summary>
    public string Flags(double scale, double shiftS)
    {
        // The scale gets enough decimals to place the last spike within 0.01 s. The shift offsets its rounding.
        var decimals = (int)Math.Clamp(Math.Log10(100 * (track.EndS - track.StartS)) + 1, 4, 9);
        var exact = scale * (settings.TimeScale ?? 1);
        shiftS += scale * (settings.TimeShiftS ?? 0);
        scale = Math.Round(exact, decimals);
        shiftS = Math.Round(shiftS + (exact - scale) * (track.StartS - shiftS) / exact, 2);
        return scale == 1 ? $"--time-shift {shiftS}"
            : shiftS == 0 ? $"--time-scale {scale}"
            : $"--time-scale {scale} --time-shift {shiftS}";
    }

    private string? Finding(UnitDiagnosis diagnosis) => diagnosis switch
    {
        { Mains: { IsMost: true, Hz: var hz } } =>
            $"The spikes are locked to the {hz} Hz mains: they keep their place in its cycle, as no cell does. They "
            + "are hum, unless their times were taken from a video's frames.",
        { Peak: { } peak } => peak.Finding,
        { Mismatch.Named: { } repair } => Named(repair),
        { Mismatch.Likeliest: [{ Splits: true, AtS: var atS }, ..] } =>
            $"The recording after about {atS:0} s disagrees with that before: no one fibre fits both. The cause is "
            + "unknown.",
        { Mismatch.Likeliest: var repairs } =>
            "The spikes and the trace do not fit one fibre, and the cause is unknown. They fit better "
            + string.Join(", or ", repairs.Select(Change).Distinct())
            + (repairs.Count > 1 ? ", and the data cannot say which." : ", but that is not enough to explain it."),
        _ => null,
    };

    private string Named(Repair repair) => repair.Cause switch
    {
        Cause.Step => Step(repair),
        Cause.SwappedAxes when repair.Axes is [var one, var other] =>
            $"The trace has {one.Name()} and {other.Name()} swapped. "
            + $"With {From(one, other)} {From(other, one)} the spikes fit one fibre.",
        Cause.Radians =>
            "The angles are in radians, not degrees. With --angle-unit rad the spikes fit one fibre.",
        Cause.Clipping =>
            $"The trace is clipped: {repair.Axes[0].Name()} stops at "
            + $"{string.Join(" and ", repair.RailsDeg.Select(deg => $"{deg:0.#}°"))}, while the spikes show "
            + "that the head went on. Delete the rows at that limit, and `rig estimate` will fit the rest.",
        _ => $"The clocks of the spikes and the trace differ: the spikes are about {Difference(repair)}. "
            + $"With {Flags(repair.Scale, repair.ShiftS)} they follow the motion far better.",
    };

    private static string Change(Repair repair) => repair.Cause switch
    {
        Cause.Shift => "with the spikes shifted",
        Cause.Stretch => "with the spikes' times scaled",
        Cause.ShiftAndStretch => "with the spikes' times scaled and shifted",
        Cause.Step => $"with a step in one clock near {repair.AtS:0} s",
        Cause.SwappedAxes => "with two axes swapped",
        Cause.Radians or Cause.Distortion => "with the angles scaled or offset",
        Cause.Clipping => $"with {repair.Axes[0].Name()} going further than it reads",
        _ => $"as two fibres, before and after {repair.AtS:0} s",
    };

    private string Step(Repair repair)
    {
        var scale = settings.TimeScale ?? 1;
        var (whose, lostS, atS) = repair.StepS > 0
            ? ("spikes'", repair.StepS / scale, (repair.AtS - (settings.TimeShiftS ?? 0)) / scale)
            : ("trace's", -repair.StepS, repair.AtS);
        return $"The {whose} clock steps: it loses about {lostS:0.0} s, as when a recorder is paused. "
            + $"Add {lostS:0.00} s to the {whose} times after {atS:0.00} s, and the spikes fit one fibre.";
    }

    /// <summary>The flag that reads an axis from the column that now gives another.</summary>
    private string From(Axis axis, Axis other)
    {
        var raw = axes.FirstOrDefault(each => each.Axis == other)?.Raw;
        var name = (raw?.IsReversed == true ? "-" : "") + (settings.SourceOf(other) ?? raw?.Name ?? "NAME");
        var isPlain = name.All(letter => char.IsLetterOrDigit(letter) || "_-:./".Contains(letter));
        return $"--{axis.Name()}-from={(isPlain ? name : ImportNotes.Quote(name))}";
    }

    private string Difference(Repair repair)
    {
        const double SlightS = 0.1;
        var lateS = (track.StartS - repair.ShiftS) / repair.Scale - track.StartS;
        var size = Math.Abs(lateS) < SlightS ? $"{Math.Abs(lateS):0.00}" : $"{Math.Abs(lateS):0.0}";
        var shift = $"{size} s {(lateS > 0 ? "late" : "early")}";
        var scale = $"{100 * Math.Abs(1 / repair.Scale - 1):G2}% {(repair.Scale < 1 ? "stretched" : "compressed")}, "
            + "as by a wrong sample rate";
        return repair.Cause switch { Cause.Shift => shift, Cause.Stretch => scale, _ => $"{shift} and {scale}" };
    }
}
