using Rig.Data.Results;
using Rig.Models.Estimation;

namespace Rig.Data.Studies;

/// <summary>
/// Makes a study's fibres comparable: each gets a kind, and all get one frequency and one sort of gain.
/// </summary>
internal static class StudyRows
{
    private const double UsualHz = 0.5;

    /// <summary>A frequency must give gains to within this share of as many fibres as the best one does.</summary>
    private const double SparedShare = 0.05;

    public static double[] RoundHz => [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 4, 8, 16];

    /// <summary>
    /// The frequency nearest to 0.5 Hz at which nearly all the fibres have a gain. One that a fibre's own estimate
    /// quotes comes first, since the gain is well known there.
    /// </summary>
    public static double CommonHz(List<FibreResult> fibres)
    {
        var curves = fibres.SelectMany(fibre => fibre.Findings.Gains).Where(curve => !curve.IsBound).ToList();
        var quoted = fibres.Select(fibre => fibre.Fitted.Estimate.MainResponse?.Hz).OfType<double>().ToHashSet();
        var counts = quoted.Union(RoundHz)
            .ToDictionary(hz => hz, hz => curves.Count(curve => curve.At(hz) is not null));
        var enough = (1 - SparedShare) * counts.Values.Max();
        return counts.Keys.Where(hz => counts[hz] >= enough)
            .MinBy(hz => (!quoted.Contains(hz), Math.Abs(Math.Log(hz / UsualHz))));
    }

    public static List<StudyRow> Of(List<StudyRow> fitted, double hz)
    {
        var (byFibre, studyKind) = (fitted.ToLookup(row => row.Fibre), OnlyKind(fitted));
        var curves = fitted.SelectMany(row => row.Result.Findings.Gains).ToLookup(curve => curve.Kind);
        var bases = Study.Kinds.ToDictionary(kind => kind, kind => GainBasis.Of(curves[kind], hz));
        var measured = Array.FindAll(Study.Kinds, kind => double.IsFinite(bases[kind].LargestGain));
        return fitted.ConvertAll(row =>
        {
            var (findings, kind) = (row.Result.Findings, row.Estimate.Kind ?? OnlyKind(byFibre[row.Fibre]));
            var own = findings.Gains.OrderBy(curve => curve.IsAlongDirection != bases[curve.Kind].IsAlongDirection)
                .DistinctBy(curve => curve.Kind).ToList();
            var gains = own.Where(curve => bases[curve.Kind].Objection(curve) is null)
                .ToDictionary(curve => curve.Kind, curve => curve.At(hz)!.Gain);
            var couldShow = findings.Responds == true || measured.Length == 0 || measured.Any(gains.ContainsKey);
            row = row with { Kind = kind, CountedAs = kind ?? studyKind, Curves = own, Gains = gains };
            row = row with
            {
                Responded = couldShow ? findings.Responds : null,
                GainNote = row.Curve is { } curve ? bases[curve.Kind].Objection(curve) : WhyNoCurve(row),
            };
            return row with { Cells = row.ToCells(hz) };
        });
    }

    private static FibreKind? OnlyKind(IEnumerable<StudyRow> rows) =>
        rows.Select(row => row.Estimate.Kind).Where(kind => kind is FibreKind.Otolith or FibreKind.Canal).Distinct()
            .ToList() is [var only] ? only : null;

    private static string WhyNoCurve(StudyRow row) => row switch
    {
        { Kind: FibreKind.Other } => "It responds, but as neither an otolith nor a canal.",
        { Result.Findings.Responds: null } => "It had no motion, or too few spikes to fit.",
        { CountedAs: { } kind } => $"It did not respond, but the motion would drive no {FibreText.Name(kind)} fibre.",
        { Result.Findings.Responds: true } => "It responds too weakly to show its kind, and so has only bounds.",
        _ => "It did not respond, so its kind is unknown, and it has only bounds.",
    };

    /// <summary>What the gains of one kind must share.</summary>
    /// <param name="IsAlongDirection">Most of the kind's gains are along the fibre's own direction.</param>
    /// <param name="LargestGain">A bound above every measured gain says nothing, and would only raise a mean.</param>
    private sealed record GainBasis(double Hz, bool IsAlongDirection, double LargestGain)
    {
        public static GainBasis Of(IEnumerable<GainCurve> curves, double hz)
        {
            var measured = curves.Where(curve => !curve.IsBound && curve.At(hz) is not null)
                .ToLookup(curve => curve.IsAlongDirection, curve => curve.At(hz)!.Gain);
            var isAlong = measured.Count > 0
                ? measured[true].Count() >= measured[false].Count()
                : curves.Any(curve => curve.IsAlongDirection);
            return new(hz, isAlong, measured[isAlong].DefaultIfEmpty(double.PositiveInfinity).Max());
        }

        public string? Objection(GainCurve curve) =>
            curve.At(Hz) is not { } response ? $"Its motion cannot speak for {Hz} Hz."
            : curve.IsAlongDirection != IsAlongDirection ? curve.IsAlongDirection
                ? "Its gain is along its own direction, and that of most others is to the motion played."
                : "Its gain is to the motion played, and that of most others is along their own direction."
            : curve.IsBound && response.Gain > LargestGain
                ? "It showed no clear response, but its bound is above every measured gain and so says nothing."
            : null;
    }
}
