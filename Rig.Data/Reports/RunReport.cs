using Rig.Data.Experiments;
using Rig.Data.Figures;
using Rig.Data.Figures.Drawing;
using Rig.Data.Results;
using Rig.Data.RunFolders;

namespace Rig.Data.Reports;

/// <summary>A run's <c>report.html</c> and its figures.</summary>
internal static class RunReport
{
    private static readonly string[] FigureStems =
    [
        "vector", "axis", "shear", "velocity", "dynamics", "surface", "time", "time-start", "polar", "intervals",
        "cycle", "bode", "broadband", "waveforms", "heights",
    ];

    /// <summary>The recording is safe by now, so nothing that goes wrong here may pass for a failed run.</summary>
    public static void WriteOrWarn(
        LoadedRun run, UnitEstimate unit, Action<string> tell, Action<string> warn, FibreAnalysis? fibre = null)
    {
        try
        {
            tell($"report: {Write(run, unit, fibre)}");
        }
        catch (Exception error)
        {
            warn(
                $"The report was not written, which does not affect the recording. {error.Message} "
                + $"Then try `rig report {run.Folder}`.");
        }
    }

    /// <summary>Returns the page's path.</summary>
    /// <param name="fibre">The fibre, if the run is a fibre's runs pooled.</param>
    public static string Write(LoadedRun run, UnitEstimate estimate, FibreAnalysis? fibre = null)
    {
        var (manifest, look) = (run.Manifest, Look.Paper with { Simulated = run.Manifest.Simulated });
        var unit = new FittedUnit(run.Recording, estimate.Estimate)
        {
            SystematicDeg = estimate.SystematicDeg,
            TrueVector = RunSummary.TrueVector(manifest),
            TrueAxis = RunSummary.TrueAxis(manifest),
            Axes = manifest.Axes,
            Gaps = run.Gaps,
            Notes = run.Notes,
        };

        // The statistics go to a second core while this one draws.
        var analyses = Task.Run(() => new[]
        {
            IntervalSection.Of(unit, look),
            ResponseSection.Of(run.Recording, look),
            ClassicSection.Of(run.Recording, estimate.Estimate),
        });
        var fingerprint = fibre?.LastingFingerprint();
        Section[] sections =
        [
            fibre is null ? new Section(null) : FactSections.Status(fibre.Fibre, fingerprint),
            FibreSections.Result(unit, estimate, look),
            fibre is null ? FactSections.Notes([manifest.Note]) : FactSections.Notes(fibre.Fibre, fingerprint),
            FibreSections.EachRun(fibre?.Agreement),
            FactSections.Events(run),
            FibreSections.Isolation(unit, estimate, look),
            FibreSections.Dynamics(estimate.Estimate, look),
            TuningSections.TimeCourse(unit, look),
            TuningSections.Tuning(unit, look),
            .. analyses.GetAwaiter().GetResult(),
            FactSections.Facts(run),
        ];
        var subtitle =
            $"{manifest.Protocol}, {manifest.Status.Name()}, {unit.EndS:0.0} s, {manifest.StartTime:yyyy-MM-dd HH:mm}";
        var title = FibreText.Join(", ", FibreText.Label(run.Name, "Unit"), manifest.Condition)!;
        var suffix = fibre?.Fibre is { IsLoose: false } stored ? stored.FileSuffix : "";
        var page = new Page(title, subtitle, manifest.Simulated, sections)
        {
            LiesWithData = true,
            FiguresFolder = Page.UsualFiguresFolder + suffix,
        };
        return page.Save(run.Folder, ExperimentFiles.ReportWith(suffix), FigureStems);
    }

    /// <summary>Removes the figures of a fibre's later condition, and their folder if it is then empty.</summary>
    public static void RemoveFigures(string fibreFolder, string suffix)
    {
        var figures = new DirectoryInfo(Path.Combine(fibreFolder, Page.UsualFiguresFolder + suffix));
        if (figures.Exists)
        {
            Page.RemoveFigures(figures.FullName, FigureStems, kept: []);
            if (figures.GetFileSystemInfos() is [])
            {
                figures.Delete();
            }
        }
    }
}
