using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Models.Recordings;

namespace Rig.Data.RunFolders;

/// <summary>
/// Gathers the steps, gaps, notes and notices from <c>events.jsonl</c>. Types that it does not know are passed over.
/// </summary>
internal sealed class EventReader
{
    public EventReader(WholeLines lines)
    {
        while (lines.TryRead(out var line))
        {
            try
            {
                var json = JsonNode.Parse(line) ?? throw new FormatException();
                Add(json, Time(json["time_s"]));
            }
            catch (Exception error) when (ManifestJson.IsDamage(error))
            {
                lines.MarkDamaged();
            }
        }
    }

    public List<StepSpan> Steps { get; } = [];

    public List<RecordedGap> Gaps { get; } = [];

    public List<RecordedNotice> Notices { get; } = [];

    public List<RecordedNote> Notes { get; } = [];

    public bool HasWindowByHand { get; private set; }

    /// <summary>Ends a step that the events leave open.</summary>
    public void CutOffAt(double endS)
    {
        if (Steps is [.., { EndS: double.PositiveInfinity } open])
        {
            Steps[^1] = open with { EndS = Math.Max(endS, open.StartS), Interrupted = true };
        }
    }

    private static double Time(JsonNode? json) =>
        (double?)json is >= 0 and <= MotionTrack.MaxSpanS and var timeS ? timeS : throw new FormatException();

    private void Add(JsonNode json, double timeS)
    {
        switch ((string?)json["type"])
        {
            case "step_start":
                CutOffAt(timeS);
                Steps.Add(StepJson.Read(json, timeS));
                break;
            case "step_end" when Steps is [.., var step] && step.Number == (int?)json["step"]:
                Steps[^1] = step with
                {
                    EndS = Math.Max(timeS, step.StartS),
                    To = Json.ReadPose(json["to"]) ?? step.To,
                    Interrupted = (bool?)json["interrupted"] ?? false,
                };
                break;
            case "gap":
                Gaps.Add(new RecordedGap(
                    (string?)json["stream"] ?? "", Time(json["start_s"]), Time(json["end_s"]), (long?)json["lost"]));
                break;
            case "window":
                HasWindowByHand |= json["near"] is not null;
                break;
            case "note":
                Notes.Add(new RecordedNote(timeS, (string?)json["text"] ?? ""));
                break;
            case "warning" or "fault":
                Notices.Add(new RecordedNotice(timeS, (string?)json["cause"] ?? "", (string?)json["message"] ?? ""));
                break;
        }
    }
}
