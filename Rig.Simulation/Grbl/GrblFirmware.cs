namespace Rig.Simulation.Grbl;

/// <summary>Whose habits an emulated controller has. All move as GRBL does.</summary>
internal enum GrblFirmware
{
    Grbl,

    /// <summary>
    /// A networked build: it lists text settings, has a bit of <c>$10</c> for each field of a report, and keeps
    /// offsets and the feed override through a reset.
    /// </summary>
    GrblHal,

    /// <summary>
    /// Only as far as being recognised: it has no <c>$N</c>, and runs its first startup line as a macro.
    /// </summary>
    FluidNc,
}
