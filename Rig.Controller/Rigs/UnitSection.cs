using Rig.Controller.Yaml;
using Rig.Models.Geometry;
using Rig.Simulation.Units;

namespace Rig.Controller.Rigs;

/// <summary>Reads the <c>unit</c> of a rig file.</summary>
internal static class UnitSection
{
    private const double MaxRateSps = 5000;

    public static UnitSettings Read(YamlNode node)
    {
        var map = node.Map("kind", "vector", "f0", "k", "n", "cv", "lead", "lost_at");
        var defaults = new UnitSettings();
        return new UnitSettings
        {
            Kind = map["kind"]?.OneOf("otolith") ?? defaults.Kind,
            Vector = map["vector"] is { } vector ? Direction(vector) : null,
            F0Sps = map["f0"]?.Number(0, MaxRateSps),
            KSps = map["k"]?.Number(0, MaxRateSps),
            N = map["n"]?.Positive(20),
            Cv = map["cv"]?.Number(ExwaldFamily.MinCv, ExwaldFamily.MaxCv) ?? defaults.Cv,
            LeadS = map["lead"]?.Number(-10, 10) ?? defaults.LeadS,
            LostAtS = map["lost_at"]?.Number(0) ?? defaults.LostAtS,
        };
    }

    private static Vec3 Direction(YamlNode node) =>
        node.List() is [var x, var y, var z] && new Vec3(x.Number(), y.Number(), z.Number()) is { Length: > 1e-9 } vector
            ? vector.Normalized()
            : throw node.Error($"{node.Name} must be three numbers, [x, y, z], and not all zero.");
}
