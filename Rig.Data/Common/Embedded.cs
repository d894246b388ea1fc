namespace Rig.Data.Common;

/// <summary>Text that is built into a project.</summary>
internal static class Embedded
{
    /// <param name="owner">Any type of the project that holds it.</param>
    public static string Read(Type owner, string name)
    {
        using var reader = new StreamReader(owner.Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
