using Rig.Engine.Yaml;
using Rig.Models.Geometry;
using Rig.Simulation.Units;

namespace Rig.Engine.Rigs;

/// <summary>Reads the <c>unit</c> of a rig file.</summary>
internal static class UnitSection
{
    private const double MaxRateSps = 5000;

    public static UnitSettings Read(YamlNode node)
    {
        var map = node.Map(
            ["kind", "like", .. UnitSettings.KeysByKind.Values.SelectMany(keys => keys).Distinct(), "lost_at"]);
        var defaults = new UnitSettings();
        var kind = map["kind"]?.OneOf([.. UnitSettings.KeysByKind.Keys]) ?? defaults.Kind;
        RefuseKeysOfOtherKinds(node, kind);
        defaults = defaults with { Like = map["like"] is { } like ? Like(like, node, kind) : null };
        return defaults with
        {
            Kind = kind,
            Vector = map["vector"] is { } vector ? Direction(vector) : null,
            F0Sps = map["f0"]?.Number(0, MaxRateSps),
            KSps = map["k"]?.Number(0, MaxRateSps),
            N = map["n"]?.Positive(20),
            Cv = map["cv"]?.Number(ExwaldFamily.MinCv, ExwaldFamily.MaxCv) ?? defaults.Cv,
            LeadS = map["lead"]?.Number(-10, 10) ?? defaults.LeadS,
            Axis = map["axis"] is { } axis ? Direction(axis) : null,
            Organ = Choice<Organ>(map["organ"], name => name.ToLowerInvariant()),
            Pair = map["pair"] is { } pair ? Pair(pair) : null,
            Cell = Choice<NucleusCell>(map["cell"], name => name),
            SeedFile = map["seed_file"]?.Text(),
            LostAtS = map["lost_at"]?.Number(0) ?? defaults.LostAtS,
        };
    }

    private static void RefuseKeysOfOtherKinds(YamlNode node, string kind)
    {
        foreach (var entry in node.Entries ?? [])
        {
            var owners = UnitSettings.KeysByKind.Where(keys => keys.Value.Contains(entry.Name))
                .Select(keys => keys.Key)
                .ToList();
            if (owners.Count > 0 && !owners.Contains(kind))
            {
                throw entry.Error($"the key '{entry.Name}' does not apply to a unit of kind {kind}. Remove it, or set kind to {string.Join(" or ", owners)}.");
            }
        }
    }

    private static Likeness Like(YamlNode like, YamlNode unit, string kind)
    {
        if (!UnitSettings.LikeKeysByKind.TryGetValue(kind, out var kept))
        {
            var owners = string.Join(" or ", UnitSettings.LikeKeysByKind.Keys);
            throw like.Error(
                $"the key 'like' does not apply to a unit of kind {kind}. Remove it, or set kind to {owners}.");
        }

        var name = like.OneOf([.. UnitSettings.LikenessByName.Keys]);
        var replaced = UnitSettings.KeysByKind[kind].Except(kept).ToList();
        return unit.Entries?.FirstOrDefault(entry => replaced.Contains(entry.Name)) is { } clash
            ? throw clash.Error($"'like: {name}' sets the unit's rate and dynamics, so '{clash.Name}' does not apply. Remove one of them.")
            : UnitSettings.LikenessByName[name];
    }

    private static T? Choice<T>(YamlNode? node, Func<string, string> spell)
        where T : struct, Enum =>
        node is null ? null : Enum.Parse<T>(node.OneOf([.. Enum.GetNames<T>().Select(spell)]), ignoreCase: true);

    private static (int First, int Second) Pair(YamlNode node) =>
        node.List() is [var first, var second]
            && (first.Whole(1, Striola.CellCount), second.Whole(1, Striola.CellCount)) is var pair
            && pair.Item1 != pair.Item2
            ? pair
            : throw node.Error(
                $"{node.Name} must be two different hair cells from 1 to {Striola.CellCount}, such as [20, 30].");

    private static Vec3 Direction(YamlNode node) =>
        node.List() is [var x, var y, var z]
            && new Vec3(x.Number(), y.Number(), z.Number()) is { Length: > 1e-9 } vector
            ? vector.Normalized()
            : throw node.Error($"{node.Name} must be three numbers, [x, y, z], and not all zero.");
}
