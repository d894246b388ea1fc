using System.Text;
using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.RunFolders;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;

namespace Rig.Engine.Protocols;

/// <summary>A plan as <c>rig check</c> and the confirmation before real motion show it.</summary>
internal static class PlanText
{
    private const int MostStepsShown = 60;

    public static string Describe(Plan plan, RigFile rig)
    {
        var text = new StringBuilder(
            $"{Spelling.Printable(plan.Protocol.Name)} on the rig {rig.Source.Name}\n\n  step     start  duration\n");
        foreach (var (step, startS) in Timeline(plan).Take(MostStepsShown))
        {
            var duration = $"{(step.MayEndSooner ? "≤" : "")}{step.DurationS:0.0}";
            var from = step.Number == 0 ? $", from {step.From.Describe(rig.Limits.Axes)}" : "";
            var unfitted = step.Step.Fit ? "" : ", left out of the fit";
            text.Put($"{step.Number,6} {startS,7:0.0} s {duration,7} s  {step.Describe()}{from}{unfitted}\n");
        }

        if (plan.Steps.Count > MostStepsShown)
        {
            text.Put($"        and {plan.Steps.Count - MostStepsShown} more steps\n");
        }

        text.Put($"\nduration  {(plan.MayEndSooner ? "at most " : "")}{plan.DurationS:0.0} s\n");
        if (rig.HasExternalTable)
        {
            text.Append("table     external: Rig neither moves it nor can stop it\n");
            return text.Put($"vector    {PlanCoverage.Of(plan, rig).Reason}").ToString();
        }

        var envelope = plan.Envelope;
        foreach (var axis in rig.Limits.Fitted)
        {
            var unit = axis.Unit();
            var limit = rig.Limits[axis];
            text.Put($"{axis.Name(),-9} {envelope.Min[axis]:0.###} to {envelope.Max[axis]:0.###} {unit}; ");
            text.Put($"peak speed {envelope.PeakSpeed[axis]:0.##} of {limit.MaxSpeed:0.##} {unit}/s; ");
            text.Put($"peak acceleration {envelope.PeakAcceleration[axis]:0.##} ");
            text.Put($"of {limit.MaxAcceleration:0.##} {unit}/s²\n");
        }

        var ends = plan.End is not { } end ? "wherever the seek stops: it MAY NOT BE LEVEL, and may be upside down"
            : end.IsLevel() ? "level"
            : $"NOT LEVEL, at {end.Describe(rig.Limits.Axes)}";
        text.Put($"ends      {ends}\n");
        return text.Put($"vector    {PlanCoverage.Of(plan, rig).Reason}").ToString();
    }

    public static JsonObject ToJson(Plan plan, RigFile rig)
    {
        var envelope = plan.Envelope;
        var axes = new JsonObject();
        var coverage = PlanCoverage.Of(plan, rig);
        foreach (var axis in rig.Limits.Fitted)
        {
            axes[axis.Name()] = new JsonObject
            {
                ["min"] = envelope.Min[axis],
                ["max"] = envelope.Max[axis],
                ["peak_speed"] = envelope.PeakSpeed[axis],
                ["peak_acceleration"] = envelope.PeakAcceleration[axis],
            };
        }

        return new JsonObject
        {
            ["protocol"] = plan.Protocol.Name,
            ["rig"] = rig.Source.Name,
            ["duration_s"] = plan.DurationS,
            ["may_end_sooner"] = plan.MayEndSooner,
            ["axes"] = axes,
            ["ends_level"] = rig.HasExternalTable ? null : plan.End?.IsLevel(),
            ["fixes_vector"] = coverage.FixesVector,
            ["reason"] = coverage.Reason,
            ["warnings"] = Json.Texts(Fidelity.Warnings(plan, rig)),
            ["steps"] = Json.Array(Timeline(plan), entry => StepToJson(entry.Step, entry.StartS)),
        };
    }

    private static JsonObject StepToJson(PlannedStep step, double startS)
    {
        var json = StepJson.Write(step.Begin(startS));
        json["line"] = step.Step.Line;
        json["start_s"] = startS;
        json["duration_s"] = step.DurationS;
        return json;
    }

    private static IEnumerable<(PlannedStep Step, double StartS)> Timeline(Plan plan)
    {
        var startS = 0.0;
        foreach (var step in plan.Steps)
        {
            yield return (step, startS);
            startS += step.DurationS;
        }
    }
}
