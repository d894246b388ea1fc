namespace Rig.Data.Files;

/// <summary>Where Rig keeps what belongs to no run. The folder may not exist yet.</summary>
internal static class UserFolder
{
    public static string PathOf(string name) => Path.Combine(
        Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
        "rig",
        name);
}
