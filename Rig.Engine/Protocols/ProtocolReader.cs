using Rig.Engine.Rigs;
using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Engine.Protocols;

internal sealed class ProtocolReader
{
    public const int MaxSteps = 100_000;

    private const double DefaultTimeoutS = 60;
    private const double DefaultConeDeg = 1;

    private readonly SourceFile _source;
    private readonly Readers<StepMotion> _added;
    private readonly string[] _actions;

    private ProtocolReader(SourceFile source, Readers<StepMotion> added)
    {
        (_source, _added) = (source, added);
        _actions = [.. Registry.BuiltInSteps.Concat(["noise", "play"]).Union(added.Names)];
    }

    public static Protocol Load(string pathOrName, Registry? registry = null) =>
        Read(BuiltIns.Protocols.Find(pathOrName), registry);

    public static Protocol Read(SourceFile source, Registry? registry = null)
    {
        var root = source.Parse().Map("name", "description", "steps");
        var name = root["name"]?.Text() is { Length: > 0 } given
            ? given
            : Path.GetFileNameWithoutExtension(source.Name);
        var steps = new List<Step>();
        new ProtocolReader(source, (registry ?? new Registry()).Steps)
            .AddSteps(root.Required("steps"), steps, label: null, fit: true);
        return new Protocol(source, name, root["description"]?.Text().Trim() ?? "", steps);
    }

    /// <summary>A repeat hands its label and its fit down to the steps that do not set their own.</summary>
    private void AddSteps(YamlNode list, List<Step> steps, string? label, bool fit)
    {
        if (list.IsEmpty || list.List().Count == 0)
        {
            throw list.Error("steps is empty. List at least one move, hold, sine, noise, play or seek.");
        }

        foreach (var node in list.List())
        {
            var map = (node with { Name = "a step" }).Map([.. _actions, "label", "fit"]);
            var ownLabel = map["label"]?.Text() is { Length: > 0 } text ? text : label;
            var ownFit = map["fit"]?.Flag() ?? fit;
            var action = OnlyAction(node, map);
            if (action.Name == "repeat")
            {
                AddRepeat(action, steps, ownLabel, ownFit);
            }
            else
            {
                CheckCount(action, steps.Count + 1);
                steps.Add(ReadAction(action) with { Line = action.Line, Label = ownLabel, Fit = ownFit });
            }
        }
    }

    private YamlNode OnlyAction(YamlNode step, YamlMap map)
    {
        var actions = _actions.Select(key => map[key]).OfType<YamlNode>().OrderBy(action => action.Line).ToList();
        return actions.Count switch
        {
            0 => throw step.Error($"a step needs one of: {string.Join(", ", _actions)}."),
            1 => actions[0],
            _ => throw actions[1].Error(
                $"one step has both {actions[0].Name} and {actions[1].Name}. Start each step with '- '."),
        };
    }

    private void AddRepeat(YamlNode node, List<Step> steps, string? label, bool fit)
    {
        var map = node.Map("times", "steps");
        var times = map.Required("times").Whole(1, MaxSteps);
        var first = steps.Count;
        AddSteps(map.Required("steps"), steps, label, fit);
        var once = steps[first..];
        CheckCount(node, first + (long)once.Count * times);
        for (var i = 1; i < times; i++)
        {
            steps.AddRange(once);
        }
    }

    private static void CheckCount(YamlNode node, long count)
    {
        if (count > MaxSteps)
        {
            throw node.Error($"repeats or aliases expand the protocol past the limit of {MaxSteps} steps. Use fewer.");
        }
    }

    private Step ReadAction(YamlNode node) => node.Name switch
    {
        "move" => ReadMove(node),
        "hold" => ReadHold(node),
        "sine" => ReadSine(node),
        "seek" => ReadSeek(node.Map("cone", "timeout")),

        // A program may have added a step of either name before Rig had one, and that step stays its own.
        "noise" when !_added.Names.Contains(node.Name) => NoiseStep.Read(node),
        "play" when !_added.Names.Contains(node.Name) => PlayStep.Read(node, _source),
        _ => new CustomStep(node.Name, _added.Read(node.Name, node).Value),
    };

    private static MoveStep ReadMove(YamlNode node)
    {
        var map = node.Map([.. AxisSet.Every.Names, "speed", "sled_speed"]);
        var isAtMaxSpeed = string.Equals(map["speed"]?.Scalar, "max", StringComparison.OrdinalIgnoreCase);
        var speed = isAtMaxSpeed ? null : map["speed"]?.Positive();
        var named = AxisSet.Where(axis => map[axis.Name()] is not null);
        return named.Count == 0
            ? throw node.Error("move needs a pitch, a roll, a yaw or a sled position to go to.")
            : new MoveStep(named, ReadPose(map), speed, map["sled_speed"]?.Positive()) { IsAtMaxSpeed = isAtMaxSpeed };
    }

    /// <summary>An axis that the step does not name gets 0.</summary>
    private static Pose ReadPose(YamlMap map) => Pose.Of(axis => map[axis.Name()]?.Number() ?? 0);

    private static HoldStep ReadHold(YamlNode node)
    {
        var map = node.Map("seconds", "spikes", "timeout");
        return (map["seconds"], map["spikes"], map["timeout"]) switch
        {
            ({ } seconds, null, null) => new HoldStep(seconds.Positive(Planner.MaxDurationS), null),
            (null, { } spikes, var timeout) =>
                new HoldStep(timeout?.Positive(Planner.MaxDurationS) ?? DefaultTimeoutS, spikes.Whole(1, 100_000_000)),
            _ => throw node.Error("hold takes either seconds, or spikes with a timeout."),
        };
    }

    private static SineStep ReadSine(YamlNode node)
    {
        var map = node.Map([.. AxisSet.Every.Names, "hz", "cycles"]);
        var amplitude = ReadPose(map);
        var hz = amplitude == default
            ? throw node.Error("sine needs an amplitude other than zero for pitch, roll, yaw or sled.")
            : map.Required("hz").Positive();
        return new SineStep(new SineShape(amplitude, hz, map.Required("cycles").Whole(1, 1_000_000))) { TopHz = hz };
    }

    private static SeekStep ReadSeek(YamlMap map)
    {
        var suitsFibre = string.Equals(map["cone"]?.Scalar, "auto", StringComparison.OrdinalIgnoreCase);
        var timeoutS = map["timeout"]?.Positive(Planner.MaxDurationS) ?? DefaultTimeoutS;
        return new SeekStep(suitsFibre ? null : map["cone"]?.Positive(90) ?? DefaultConeDeg, timeoutS);
    }
}
