using Rig.Data.Importing.Text;

namespace Rig.Data.Importing.Checks;

/// <summary>Turns pitch and roll into degrees, and catches radians that pass for degrees and the reverse.</summary>
internal static class AngleScale
{
    private const double OneTurnRad = 2 * Math.PI + 0.1;
    private const double MostTurnsRad = 12 * Math.PI;
    private const double MaxDeg = 1e6;
    private const double EncoderStepDeg = 360.0 / 1024;

    /// <summary>Converts in place, and says what was assumed.</summary>
    public static string ToDegrees(Table table, ImportSettings settings, ImportNotes notes)
    {
        var (pitch, roll) = (table[ColumnSpec.Pitch], table[ColumnSpec.Roll]);
        var pitchUnit = settings.AngleUnit ?? pitch.Column.Unit ?? roll.Column.Unit ?? Measure.Degrees;
        var rollUnit = settings.AngleUnit ?? roll.Column.Unit ?? pitchUnit;
        var (pitchExtent, rollExtent) = (Convert(pitch, pitchUnit), Convert(roll, rollUnit));
        if (settings.AngleUnit is null && pitchUnit == Measure.Degrees && rollUnit == Measure.Degrees)
        {
            DoubtDegrees(Math.Max(pitchExtent, rollExtent), notes);
        }

        var source = settings.AngleUnit is not null ? "from --angle-unit" : (pitch.Column.Unit ?? roll.Column.Unit) is null ? "assumed" : "from the header";
        return pitchUnit == rollUnit ? $"angles in {pitchUnit.Name} ({source})" : $"pitch in {pitchUnit.Name} and roll in {rollUnit.Name} ({source})";

        double Convert(NumberColumn angles, Measure unit)
        {
            var (row, extent) = Largest(angles.Values);
            if (extent > MaxDeg || (unit == Measure.Radians && extent > MostTurnsRad && settings.AngleUnit is null))
            {
                throw notes.Error($"{angles.Column.Spec.Names[0]} reaches {extent:G6}, which is too many turns to be {unit.Name}. Correct the value, or give the true unit (deg or rad) in the header or with --angle-unit.", table.Lines[row]);
            }

            angles.DivideBy(unit.PerBase);
            return extent;
        }
    }

    /// <summary>Small tilts do occur, so only an extreme at a right angle in radians is refused.</summary>
    private static void DoubtDegrees(double extent, ImportNotes notes)
    {
        if (extent is < 0.5 or > 2 * OneTurnRad)
        {
            return;
        }

        var doubt = $"no angle exceeds {extent:G4}, so they may be radians, not degrees. Say which with --angle-unit rad or --angle-unit deg.";
        var isRoundInDegrees = IsNear(extent, EncoderStepDeg, 0.006) || IsNear(extent, 0.5, 0.001);
        if (IsNear(extent, Math.PI / 2, 0.03) && !isRoundInDegrees)
        {
            throw notes.Error(doubt);
        }

        if (extent <= OneTurnRad && !IsNear(extent, EncoderStepDeg, 0.002))
        {
            notes.Warn(doubt);
        }
    }

    private static bool IsNear(double value, double step, double tolerance) => Math.Abs(Math.IEEERemainder(value, step)) < tolerance;

    private static (int Row, double Extent) Largest(ReadOnlySpan<double> values)
    {
        var (row, extent) = (0, 0.0);
        for (var i = 0; i < values.Length; i++)
        {
            if (Math.Abs(values[i]) > extent)
            {
                (row, extent) = (i, Math.Abs(values[i]));
            }
        }

        return (row, extent);
    }
}
