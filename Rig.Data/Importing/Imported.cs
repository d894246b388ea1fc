namespace Rig.Data.Importing;

/// <summary>What was read from another program's file, and what the user should be told of it.</summary>
internal sealed record Imported<T>(T Data, ImportNotes Notes);

/// <summary>A unit or a group, under the name that its file gives it.</summary>
internal sealed record Named<T>(string Name, T Data);
