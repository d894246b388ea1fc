namespace Rig.Engine.Rigs;

/// <summary>Tells a table that Rig moves from one that it only watches.</summary>
internal static class ExternalTables
{
    extension(RigFile rig)
    {
        /// <summary>Something else moves the table, and Rig cannot stop it.</summary>
        public bool HasExternalTable => rig.Table is { TakesCommands: false };
    }
}
