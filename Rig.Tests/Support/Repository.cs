namespace Rig.Tests.Support;

internal static class Repository
{
    private static readonly string Root = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    public static string Fixture(string name) => PathOf($"Rig.Tests/Fixtures/{name}");

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Rig.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
