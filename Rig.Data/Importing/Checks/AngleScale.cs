using Rig.Models.Geometry;

namespace Rig.Data.Importing.Checks;

/// <summary>How one axis of a file becomes degrees, or metres for the sled.</summary>
/// <param name="Zero">What the file reads at level.</param>
/// <param name="Source">What gave the unit: the header, a flag or nothing.</param>
internal sealed record ScaledAxis(RawAxis Raw, Measure Unit, double Zero, string Source)
{
    public Axis Axis => Raw.Axis;

    public double this[int row] => (Raw.IsReversed ? Zero - Raw.Values[row] : Raw.Values[row] - Zero) / Unit.PerBase;
}

/// <summary>Uses or refuses the unit of each axis, and catches radians that pass for degrees and the reverse.</summary>
internal static class AngleScale
{
    private const double OneTurnRad = 2 * Math.PI + 0.1;
    private const double MostTurnsRad = 12 * Math.PI;
    private const double MaxDeg = 1e6;
    private const double LongestSledM = 20;
    private const double EncoderStepDeg = 360.0 / 1024;
    private const int SampleRows = 2000;
    private const string Assumed = "assumed";
    private const string FromFile = "from the header";
    private const string FromAngleUnit = "from --angle-unit";
    private const string FromFactor = "from --degrees-per-unit";

    public static List<ScaledAxis> Of(IReadOnlyList<RawAxis> axes, ImportSettings settings, ImportNotes notes)
    {
        var angles = axes.Where(axis => axis.Axis != Axis.Sled).ToList();
        var stated = angles.Select(axis => axis.Unit).FirstOrDefault(unit => unit is { Dimension: Dimension.Angle });
        var foreign = angles.Select(axis => axis.Unit).FirstOrDefault(unit => unit is { Dimension: Dimension.Foreign });
        var allStated = angles.TrueForAll(axis => axis.Unit is { Dimension: Dimension.Angle });
        return [.. axes.Select(axis => axis.Axis == Axis.Sled ? Sled(axis, notes) : Angle(axis))];

        ScaledAxis Angle(RawAxis axis)
        {
            var unit = axis.Unit ?? (settings.DegreesPerUnit is null ? stated ?? foreign : null);
            var column = $"{axis.Axis.Name()} comes from {ImportNotes.Quote(axis.Name)}";
            if (unit is { Dimension: Dimension.Velocity, Derivative: 0 } && settings.AngleUnit is null)
            {
                throw notes.Error($"{column}, which is a velocity or its rate, in no unit that Rig reads. Name the "
                    + $"angle with --{axis.Axis.Name()}-from, or give a velocity's unit, as in --angle-unit deg/s.");
            }

            var scaled = ByFlags(axis, unit)
                ?? new ScaledAxis(axis, unit ?? Measure.Degrees, 0, unit is null ? Assumed : FromFile);
            if (scaled.Unit is { IsUsable: false, Derivative: 0 })
            {
                throw notes.Error($"{column}, which is in {scaled.Unit.Name}, not in degrees. "
                    + $"Say how many degrees one {scaled.Unit.Name} is with --degrees-per-unit X.");
            }

            var isOverruled = scaled.Source == FromAngleUnit || axis.Unit is { Dimension: Dimension.Angle };
            if (isOverruled && axis.Unit is not null && axis.Unit != scaled.Unit)
            {
                notes.Warn($"{column}, which says {axis.Unit.Name}, "
                    + $"but is read in {scaled.Unit.Name} ({scaled.Source}).");
            }

            return scaled;
        }

        // Beside an axis in volts, one in degrees is left alone.
        ScaledAxis? ByFlags(RawAxis axis, Measure? unit) => settings switch
        {
            { DegreesPerUnit: { } factor } when allStated || unit?.Dimension != Dimension.Angle =>
                new(axis, PerUnit(factor, unit, settings.GivenAngleUnit), settings.LevelAt ?? 0, FromFactor),
            { GivenAngleUnit: { } given } => new(axis, given, 0, FromAngleUnit),
            _ => null,
        };
    }

    public static string Describe(List<ScaledAxis> axes)
    {
        var angles = axes.FindAll(axis => axis.Axis != Axis.Sled);
        var units = angles.GroupBy(axis => $"in {axis.Unit.Name} ({axis.Source})").ToList();
        string Who(IEnumerable<ScaledAxis> same) =>
            units.Count == 1 ? "angles" : string.Join(" and ", same.Select(axis => axis.Axis.Name()));
        var parts = units.Select(same => $"{Who(same)} {same.Key}");
        return string.Join(", ", parts.Concat(axes.Except(angles).Select(sled => $"sled in {sled.Unit.Name}")));
    }

    /// <summary>Refuses values that cannot be in their unit, and warns of those that may not be.</summary>
    /// <param name="isKept">Whether a row counts.</param>
    public static void Check(List<ScaledAxis> axes, Func<int, bool> isKept, Func<int, int> lineOf, ImportNotes notes)
    {
        var extents = axes.ConvertAll(axis => (Axis: axis, Extent: CheckRange(axis, isKept, lineOf, notes)));

        // A fast sine has only a degree or two of yaw, so a small yaw is doubted only if it states no unit.
        var tilts = extents.FindAll(each => each.Axis.Axis is Axis.Pitch or Axis.Roll);
        var judged = tilts.Exists(each => each.Extent > 0)
            ? tilts
            : extents.FindAll(each => each.Axis is { Axis: Axis.Yaw, Source: Assumed });
        if (judged.Count > 0
            && judged.TrueForAll(each => each.Axis.Unit == Measure.Degrees && each.Axis.Source != FromAngleUnit))
        {
            var (widest, extent) = judged.MaxBy(each => each.Extent);
            DoubtDegrees(widest, extent, isKept, notes);
        }
    }

    /// <param name="speed">The unit of a tachometer's factor; null for degrees.</param>
    private static Measure PerUnit(double factor, Measure? stated, Measure? speed) => (speed ?? Measure.Degrees) with
    {
        Name = $"steps of {factor} {speed?.Name ?? "degrees"}{(stated is null ? "" : $" per {stated.Name}")}",
        PerBase = (speed?.PerBase ?? 1) / factor,
        Derivative = speed?.Derivative ?? stated?.Derivative ?? 0,
    };

    private static ScaledAxis Sled(RawAxis sled, ImportNotes notes) =>
        sled.Unit is ({ IsUsable: true } or { Derivative: > 0 }) and var unit
        ? new ScaledAxis(sled, unit, 0, FromFile)
        : throw notes.Error(
            $"the sled column names {(sled.Unit is null ? "no unit" : $"{sled.Unit.Name}, which Rig does not read")}. "
            + "Head it sled_m, sled_cm, sled_mm, or for its acceleration sled_g.");

    /// <summary>The largest size of a value, in the file's own unit.</summary>
    private static double CheckRange(ScaledAxis axis, Func<int, bool> isKept, Func<int, int> lineOf, ImportNotes notes)
    {
        var (values, extent, at) = (axis.Raw.Values, 0.0, 0);
        for (var row = 0; row < values.Count; row++)
        {
            if (!(Math.Abs(values[row]) <= extent) && isKept(row))
            {
                (at, extent) = (row, Math.Abs(values[row]));
            }
        }

        if (axis.Axis == Axis.Sled && Math.Abs(axis[at]) > LongestSledM)
        {
            throw notes.Error($"the sled is {axis[at]:G4} m out, so the column may not be in {axis.Unit.Name}. "
                + "Head it sled_m, sled_cm or sled_mm.", lineOf(at));
        }

        // A table may spin about the vertical for as long as it likes.
        var tooMany = axis is { Source: FromFile, Axis: not Axis.Yaw } && axis.Unit == Measure.Radians
            && extent > MostTurnsRad;
        return tooMany || Math.Abs(axis[at]) > MaxDeg
            ? throw notes.Error(
                $"{axis.Axis.Name()} reaches {extent:G6}, which is too many turns to be {axis.Unit.Name}. "
                + "Correct the value, or give the true unit (deg or rad) in the header or with --angle-unit.",
                lineOf(at))
            : extent;
    }

    /// <summary>Small tilts do occur, so only an extreme at a right angle in radians is refused.</summary>
    private static void DoubtDegrees(ScaledAxis axis, double extent, Func<int, bool> isKept, ImportNotes notes)
    {
        const double SmallestDoubted = 0.5;
        const double SmallestDoubtedIfAssumed = 0.05;
        const double TwoDecimalsDeg = 0.006;
        if (extent < (axis.Source == Assumed ? SmallestDoubtedIfAssumed : SmallestDoubted) || extent > 2 * OneTurnRad)
        {
            return;
        }

        // A small motion in degrees shows every step of a 10-bit encoder. One extreme may lie on a step by chance.
        var stride = (axis.Raw.Values.Count / SampleRows) | 1;
        var sample = Enumerable.Range(0, (axis.Raw.Values.Count + stride - 1) / stride).Select(i => i * stride)
            .Where(isKept);
        if (sample.Select(row => axis[row]).Append(extent).All(deg => IsNear(deg, EncoderStepDeg, TwoDecimalsDeg)))
        {
            return;
        }

        var doubt = $"no angle exceeds {extent:G4}, so they may be radians, not degrees. "
            + "Say which with --angle-unit rad or --angle-unit deg.";
        var isRightAngle = extent > 1 && IsNear(extent, Math.PI / 2, tolerance: 0.03);
        var isRoundDegrees = IsNear(extent, 0.5, tolerance: 0.001);
        if (axis.Axis != Axis.Yaw && isRightAngle && !isRoundDegrees)
        {
            throw notes.Error(doubt);
        }

        if (extent <= OneTurnRad + 0.1)
        {
            notes.Warn(doubt);
        }
    }

    private static bool IsNear(double value, double step, double tolerance) =>
        Math.Abs(Math.IEEERemainder(value, step)) < tolerance;
}
