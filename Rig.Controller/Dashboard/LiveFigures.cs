using System.Text.Json.Nodes;
using Rig.Data.Figures;
using Rig.Data.Figures.Drawing;
using Rig.Engine.Live;
using Rig.Models.Intervals;
using Rig.Models.Recordings;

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

    public static JsonObject Draw(FittedUnit unit, LiveFrame frame, bool simulated)
    {
        var (look, fromS) = (Look.Room with { Simulated = simulated }, Math.Max(0, unit.EndS - WindowS));
        return new JsonObject
        {
            ["time"] = Svg(() => TimeFigure.Draw(unit, fromS, fromS + WindowS, look, 1120, 440)),
            ["dynamics"] = Svg(() => DynamicsFigure.Stacked(unit.Estimate, look)),
            ["pose"] = Svg(() => PoseFigure.Draw(frame.Pose, unit.Recording.Motion.Mount, look)),
            ["polar"] = Svg(() => Polar(unit, look)),
            ["vector"] = Svg(() => VectorFigure.Draw(unit, look)),
            ["intervals"] = Svg(() => Intervals(unit, look)),
        };
    }

    /// <summary>A figure that fails must not take the alarms and the other figures with it.</summary>
    private static string Svg(Func<Figure> draw)
    {
        try
        {
            return draw().Svg;
        }
        catch (Exception error)
        {
            return new Sheet(Look.Room, 500, 440, "This figure failed", error.Message).Finish().Svg;
        }
    }

    private static Figure Polar(FittedUnit unit, Look look)
    {
        if (unit.Estimate?.Axis is not null)
        {
            return StimulusFigure.Draw(unit, look, width: 500, MaxStimulusBins);
        }

        var steps = unit.Recording.Steps;
        var sweep = Enumerable.Range(1, Math.Min(StepsRemembered, steps.Count))
            .Select(back => steps[^back])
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
        return unit.Recording.Steps is [.., { Kind: StepKind.Hold } hold]
            && StepIntervals.IsStill(unit.Recording.Motion, hold)
            && spikes.IntervalsMs(
                Math.Max(fromS, hold.StartS), unit.HeldUntilS) is { Length: >= FewestInHold } intervalsMs
            ? IntervalFigure.OfHold(intervalsMs, ExwaldFit.Of(intervalsMs)?.Law, "This hold", look)
            : IntervalFigure.Rescaled(unit, fromS, MaxIntervals + 1, look);
    }
}
