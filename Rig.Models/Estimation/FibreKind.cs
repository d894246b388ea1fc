namespace Rig.Models.Estimation;

/// <summary>What a fibre senses.</summary>
public enum FibreKind
{
    /// <summary>Gravity and linear acceleration, along its polarization vector.</summary>
    Otolith,

    /// <summary>Angular velocity about its axis.</summary>
    Canal,

    /// <summary>It responds to motion, but as neither.</summary>
    Other,
}

/// <summary>The usual classes of CV*.</summary>
public enum Regularity
{
    /// <summary>CV* below 0.1.</summary>
    Regular,

    /// <summary>CV* from 0.1 to 0.2.</summary>
    Intermediate,

    /// <summary>CV* above 0.2.</summary>
    Irregular,
}
