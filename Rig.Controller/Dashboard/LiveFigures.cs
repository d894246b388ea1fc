using System.Text.Json.Nodes;
using Rig.Data.Figures;
using Rig.Data.Figures.Drawing;
using Rig.Engine.Live;
using Rig.Models.Geometry;
using Rig.Models.Intervals;
using Rig.Models.Recordings;
using Rig.Models.Responses;

namespace Rig.Controller.Dashboard;

/// <summary>
/// The report's figures, each drawn from a bounded share of the recording so that a frame never costs more as the run
/// goes on.
/// </summary>
internal static class LiveFigures
{
    private const double WindowS = 30;
    private const int MaxIntervals = 1000;
    private const int MaxStimulusBins = 400;
    private const int FewestInHold = 30;

    /// <summary>A sweep stays on show through the short moves that follow it.</summary>
    private const int StepsRemembered = 3;

    public static JsonObject Draw(FittedUnit unit, Pose pose, bool simulated, SideFailures failures)
    {
        var look = Look.Room with { Simulated = simulated };
        var fromS = Math.Max(0, unit.EndS - WindowS);
        JsonObject figures = [];
        Add("time", () => TimeFigure.Draw(unit, fromS, fromS + WindowS, look, width: 1120, height: 440));
        var broadband = new Lazy<BroadbandResponse?>(() => Broadband(unit));
        Add("dynamics", () => broadband.Value is { } response
            ? BroadbandFigures.GainAndPhase(response, look)
            : DynamicsFigure.Stacked(unit.Estimate, look));
        Add("pose", () => PoseFigure.Draw(pose, unit.Recording.Motion.Mount, look));
        Add("polar", () => broadband.Value is { } response
            ? BroadbandFigures.Coherence(response, look)
            : Polar(unit, look));
        Add("vector", () => VectorFigure.Draw(unit, look));
        Add("intervals", () => Intervals(unit, look));
        return figures;

        // A figure that fails must not take the alarms and the other figures with it.
        void Add(string name, Func<Figure> draw)
        {
            if (!failures.Try("display_failed", $"The dashboard's {name} figure", () => figures[name] = draw().Svg))
            {
                figures[name] = new Sheet(look, 500, 440, "This figure failed", "The notices say why").Finish().Svg;
            }
        }
    }

    /// <summary>The last part of a recent noise or play step, against the signal that the rate follows best.</summary>
    private static BroadbandResponse? Broadband(FittedUnit unit)
    {
        var step = RecentSteps(unit).FirstOrDefault(step => step.Kind is not (StepKind.Hold or StepKind.Move));
        if (step is not { Kind: StepKind.Noise or StepKind.Play })
        {
            return null;
        }

        var whole = Stretch.Of(step, unit.Recording.Motion);
        var recent = whole with { StartS = Math.Max(whole.StartS, whole.EndS - WindowS) };
        var responses = new BroadbandAnalysis(unit.Recording, [recent]).Measured;

        // A tilt moves both senses alike, and the estimate knows which one the fibre follows.
        var sense = unit.IsCanal ? Sense.Turn : Sense.Force;
        return responses.MaxBy(response => (response.IsCoherent, response.Sense == sense, response.BitsPerS.Value));
    }

    /// <summary>The last one first.</summary>
    private static IEnumerable<StepSpan> RecentSteps(FittedUnit unit) => Enumerable
        .Range(1, Math.Min(StepsRemembered, unit.Recording.Steps.Count))
        .Select(back => unit.Recording.Steps[^back]);

    private static Figure Polar(FittedUnit unit, Look look)
    {
        if (unit.Estimate?.Axis is not null)
        {
            return StimulusFigure.Draw(unit, look, width: 500, MaxStimulusBins);
        }

        var sweep = RecentSteps(unit)
            .FirstOrDefault(step => step.StartS < unit.HeldUntilS && DialTurn.Of(step) is not null);
        return sweep is null
            ? PolarFigure.OfAnyMotion(unit, unit.StartS, look)
            : PolarFigure.OfSweep(unit, [sweep], look);
    }

    private static Figure Intervals(FittedUnit unit, Look look)
    {
        var spikes = unit.Recording.Spikes;
        var first = spikes.IndexAtOrAfter(unit.HeldUntilS) - MaxIntervals;
        var fromS = first > 0 ? spikes.TimeS(first) : unit.StartS;
        var isHeld = unit.Recording.Steps is [.., { Kind: StepKind.Hold } hold]
            && StepIntervals.IsStill(unit.Recording.Motion, hold);
        var heldMs = isHeld
            ? spikes.IntervalsMs(Math.Max(fromS, unit.Recording.Steps[^1].StartS), unit.HeldUntilS)
            : [];
        return heldMs.Length >= FewestInHold
            ? IntervalFigure.OfHold(heldMs, ExwaldFit.Of(heldMs)?.Law, "This hold", look)
            : IntervalFigure.Rescaled(unit, fromS, MaxIntervals + 1, look);
    }
}
