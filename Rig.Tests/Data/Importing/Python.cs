using System.Diagnostics;

namespace Rig.Tests.Data.Importing;

/// <summary>Runs the system's Python, whose libraries are independent of our readers and writers.</summary>
internal static class Python
{
    private const string Program = "/usr/bin/python3";
    private const string Modules = "h5py scipy openpyxl neo";

    private static readonly Lazy<bool> HasModules = new(() =>
        File.Exists(Program) && Start("-c",
            $"import importlib.util as u; assert all(map(u.find_spec, '{Modules}'.split()))").ExitCode == 0);

    /// <summary>The output of a script beside the tests.</summary>
    public static string Run(string script, params string[] args)
    {
        Needs.That(HasModules.Value, $"{Modules} for {Program}");
        var result = Start([Repository.PathOf($"Rig.Tests/Data/{script}"), .. args]);
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Out;
    }

    private static CliResult Start(params string[] args)
    {
        using var process = Process.Start(
            new ProcessStartInfo(Program, args) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new CliResult(process.ExitCode, output, error.Result);
    }
}
