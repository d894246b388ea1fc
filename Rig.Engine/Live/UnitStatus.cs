using Rig.Data.Figures;

namespace Rig.Engine.Live;

/// <summary>Whether there is a fibre on the electrode, in few enough words to read across a room.</summary>
/// <param name="Level"><c>good</c>, <c>doubt</c>, <c>bad</c> or <c>plain</c>.</param>
internal sealed record UnitStatus(string Level, string Headline, string Detail)
{
    private const double SilenceS = 2;
    private const double ExpectedSps = 5;
    private const double PresentS = 0.5;

    public static UnitStatus Of(LiveFeed feed) => feed.Frame switch
    {
        { State: "ended" } => new("plain", "ENDED", ""),
        { State: "faulted" } when feed.HasExternalTable => new("bad", "FAULT", "Rig cannot stop this table."),
        { State: "faulted" } => new("bad", "FAULT", "Nothing moves until it is asked to."),
        { AreSpikesLate: true } => new("doubt", "BOARD UNHEARD", "The rate is unknown until its spikes arrive."),
        { State: "running" } when feed.Run is { Recording: { } recording } run =>
            Of(new FittedUnit(recording, run.Estimate), run.UnitAlerts),
        { Firing: { RateSps: > 0 } firing } => Firing(firing.Cv),
        _ when feed.Day is { Fibre.Notebook.Lost: true } => new("bad", "FIBRE LOST", "Find the next."),
        _ => new("doubt", "NO SPIKES", ""),
    };

    /// <summary>In a run, the fit can tell a lost fibre from one that is silent at this pose.</summary>
    public static UnitStatus Of(FittedUnit unit, IReadOnlyList<string> alerts)
    {
        var spikes = unit.Recording.Spikes;
        var silentS = unit.EndS - (spikes.Count > 0 ? spikes.TimeS(spikes.Count - 1) : 0);
        if (alerts.Count > 0)
        {
            return new("bad", silentS > PresentS ? "UNIT SILENT" : "CHECK UNIT", string.Join(" ", alerts));
        }

        if (spikes.Count > 0 && silentS < SilenceS)
        {
            return Firing(RecentFiring.Of(spikes, unit.EndS).Cv);
        }

        return unit.PredictedSps([(unit.EndS - PresentS, unit.EndS)])[0] < ExpectedSps
            ? new("good", "UNIT QUIET", "The fit predicts silence at this pose.")
            : new("doubt", "NO SPIKES", $"None for {silentS:0} s.");
    }

    private static UnitStatus Firing(double? cv) =>
        new("good", "UNIT FIRING", cv is null ? "CV unknown" : $"CV {cv:0.000}");
}
