namespace Rig.Drivers.Grbl;

/// <summary>What a controller said about itself, once it was idle with an empty queue.</summary>
/// <param name="Build">The text of <c>[VER:…]</c>: the version, a colon, and whatever the owner stored.</param>
internal sealed record GrblBoard(
    string Build,
    GrblSettings Settings,
    IReadOnlyList<GrblReply.StartupLine> StartupLines,
    GrblReport Report,
    bool WasLocked)
{
    /// <summary>
    /// Bits of <c>$10</c>. Plain GRBL has only the first of them, and always reports pins and offsets.
    /// </summary>
    public const int MachinePositionBit = 1, PinsBit = 16, WorkOffsetBit = 32;

    public bool IsGrblHal { get; init; }

    /// <summary>Some coordinate system, G92 or the tool length is not zero, whether or not it is in force.</summary>
    public bool HasOffsets { get; init; }

    public int StatusMask => (int)Settings[GrblSettings.StatusMask];

    public bool ReportsWorkPosition => (StatusMask & MachinePositionBit) == 0;

    public bool ReportsPins => !IsGrblHal || (StatusMask & PinsBit) != 0;
}
