using Rig.Models.Geometry;

namespace Rig.Models.Seeking;

/// <summary>Which directions a seek can find with the axes that a rig has.</summary>
internal readonly record struct SeekReach(AxisSet Axes)
{
    /// <summary>One tilt keeps gravity in a plane of the head, which leaves a vector and its mirror image.</summary>
    public bool FindsVector => Axes.Tilting == AxisSet.Gimbal;

    /// <summary>Two turning axes are enough, since one of them turns the other in the head.</summary>
    public bool FindsAxis => Axes.Turning.Count >= 2;

    /// <summary>What the rig cannot find, as a clause; null if it can find both directions.</summary>
    public string? Shortfall =>
        FindsVector ? null
        : FindsAxis ? $"this rig tilts only in {Axes.Tilting}, so it finds a canal's axis but not an otolith's vector"
        : $"this rig {(Axes.Turning is [var only] ? $"turns only in {only.Name()}" : "only slides")}, "
            + "so it can find neither a canal's axis nor an otolith's vector. A sine gives a fibre's gain and phase";
}
