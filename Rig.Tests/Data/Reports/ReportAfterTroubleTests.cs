using Rig.Controller.Commands;
using Rig.Controller.Terminal;
using Rig.Data.RunFolders;
using Rig.Engine.Rigs;
using Rig.Engine.Running;
using Rig.Engine.Yaml;

namespace Rig.Tests.Data.Reports;

public sealed class ReportAfterTroubleTests
{
    private const string Protocol = "steps: [{move: {pitch: 90}}]";

    [Fact]
    public void An_aborted_run_has_a_report_that_says_why()
    {
        using var run = new VirtualRun(Protocol);
        run.At(2, () => run.Control.RequestStop(new("operator", "Stopped for the test.")));

        Assert.Equal(130, Conclude(run.Run()).ExitCode);
        Assert.Contains("aborted: Stopped for the test.", ReportTests.ReadPage(run.Folder));
    }

    [Fact]
    public void A_faulted_run_has_a_report_that_lists_the_fault()
    {
        using var run =
            new VirtualRun(Protocol, "{safety: {following_error: 0.5}, table: {driver: virtual, lag: 0.5}}");

        Assert.Equal(3, Conclude(run.Run()).ExitCode);
        Assert.Contains("<td>following_error</td>", ReportTests.ReadPage(run.Folder));
    }

    [Fact]
    public void Gaps_are_listed_and_marked_on_the_time_figure()
    {
        using var run = new VirtualRun(Protocol);
        run.Run();
        const string Gap = """{"time_s":3,"type":"gap","stream":"spikes","start_s":2,"end_s":3,"lost":41}""";
        File.AppendAllText(run.PathOf(FileNames.Events), $"{Gap}\n");

        Assert.Equal(0, Cli.Run("report", run.Folder).ExitCode);
        Assert.Contains("<td>spikes</td><td>2.000</td><td>3.000</td><td>41</td>", ReportTests.ReadPage(run.Folder));
        Assert.Contains(">gap</text>", File.ReadAllText(run.PathOf("figures/time.svg")));
    }

    [Fact]
    public void A_report_that_cannot_be_written_is_a_warning_after_a_run_and_an_error_when_asked_for()
    {
        using var run = new VirtualRun(Protocol);
        var finished = run.Run();
        Directory.CreateDirectory(run.PathOf("report.html"));

        var (concluded, asked) = (Conclude(finished), Cli.Run("report", run.Folder));

        Assert.Equal((0, 3), (concluded.ExitCode, asked.ExitCode));
        Assert.Contains("run completed", concluded.Out);
        Assert.Contains("warning: The report was not written", concluded.Error);
        Assert.Contains("report.html: cannot write", asked.Error);
        Assert.Empty(Directory.GetFiles(run.Folder, "*.tmp"));
    }

    private static CliResult Conclude(FinishedRun finished)
    {
        using StringWriter output = new(), error = new();
        var exitCode = RunCommand.Conclude(
            finished,
            RigReader.Read(new SourceFile("r.yaml", "unit: {}")),
            new Shell(TextReader.Null, output, error, Interactive: false),
            json: false);
        return new CliResult(exitCode, output.ToString(), error.ToString());
    }
}
