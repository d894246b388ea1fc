using Rig.Data.Experiments;
using Rig.Data.Reports;
using Rig.Data.Results;
using Rig.Engine.Experimenting;
using Rig.Engine.Live;

namespace Rig.Tests.Data.Results;

public sealed class StoredFindingsTests : IDisposable
{
    private static readonly DateTime LongAgo = new(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly ScratchFolder _scratch = new();
    private string _day;

    public StoredFindingsTests() => _day = _scratch.Copy(Repository.Fixture("experiment-format-1"), "day");

    private StoredFibre Fibre => StoredFibre.OfExperiment(_day)[0];

    private string Cache => In(StoredFindings.FileName());

    [Fact]
    public void Stored_findings_give_the_population_that_fresh_ones_gave_without_a_fit()
    {
        Notebook.Append(Path.Combine(_day, "fibre-002"), NoteEntry.Include, DateTimeOffset.UnixEpoch);
        var fresh = Cli.Run("population", _day, "--json").Json;

        Assert.All(StoredFibre.OfExperiment(_day), fibre => Assert.False(Analysed(fibre).HasFitted));
        Assert.Equal($"{fresh}", $"{Cli.Run("population", _day, "--json").Json}");
        var resting = Cli.Run("intervals", Path.Combine(_day, "fibre-002"), "--json").Json["units"]![0]!;
        var member = fresh["groups"]![0]!["members"]![1]!;
        Assert.All(["mean_ms", "exwald", "fits_well"], key => Assert.Equal($"{resting[key]!}", $"{member[key]}"));
    }

    [Fact]
    public void One_changed_digit_in_any_file_voids_the_findings_though_its_size_and_time_are_the_same()
    {
        string[] files =
        [
            "01-pitch/spikes.csv", "01-pitch/position.csv", "01-pitch/events.jsonl", "02-roll/run.json",
            "02-roll/before.csv", "fit.cache",
        ];
        Analysed(Fibre);

        Assert.All(files, file =>
        {
            FlipLastDigit(file);
            Assert.Null(StoredFindings.Read(Fibre, StoredFindings.Fingerprint(Fibre)));
            FlipLastDigit(file);
            Assert.False(Analysed(Fibre).HasFitted);
        });

        void FlipLastDigit(string file)
        {
            var (bytes, time) = (File.ReadAllBytes(In(file)), File.GetLastWriteTimeUtc(In(file)));
            bytes[Array.FindLastIndex(bytes, letter => char.IsAsciiDigit((char)letter))] ^= 1;
            File.WriteAllBytes(In(file), bytes);
            File.SetLastWriteTimeUtc(In(file), time);
        }
    }

    [Fact]
    public void A_run_that_is_removed_and_put_back_changes_the_result_each_time()
    {
        var both = FibreResult.Of(Fibre).ToJson();
        Directory.Move(In("02-roll"), _scratch.PathOf("aside"));
        var one = FibreResult.Of(Fibre).ToJson();
        Directory.Move(_scratch.PathOf("aside"), In("02-roll"));

        Assert.True((double)one["spikes"]! < (double)both["spikes"]!);
        Assert.Equal($"{both}", $"{FibreResult.Of(Fibre).ToJson()}");
        File.Delete(In("02-roll/before.csv"));
        Assert.True(Analysed(Fibre).HasFitted);
    }

    [Fact]
    public void Findings_that_are_cut_short_or_come_from_another_fibre_or_build_are_not_used()
    {
        Analysed(Fibre);
        var (whole, fingerprint) = (File.ReadAllText(Cache), StoredFindings.Fingerprint(Fibre));
        var other = StoredFibre.OfExperiment(_day)[1];
        Analysed(other);

        Assert.NotNull(StoredFindings.Read(Fibre, fingerprint));
        Assert.Null(StoredFindings.Read(other, fingerprint));
        Assert.Null(StoredFindings.Read(Fibre, StoredFindings.Fingerprint(Fibre, build: "another")));
        foreach (var length in Enumerable.Range(0, 20).Select(step => step * step * whole.Length / 400))
        {
            File.WriteAllText(Cache, whole[..length]);
            Assert.Null(StoredFindings.Read(Fibre, fingerprint));
        }
    }

    [Fact]
    public void Neither_findings_nor_a_report_are_kept_of_a_fit_that_left_a_run_out()
    {
        File.WriteAllText(In("02-roll/run.json"), "{");

        FibreReports.Write(Analysed(Fibre), Assert.Fail);

        Assert.False(File.Exists(Cache));
        Assert.DoesNotContain(StoredFindings.Fingerprint(Fibre)!, File.ReadAllText(In("report.html")));
    }

    [Fact]
    public void A_fibre_whose_findings_cannot_be_written_still_gets_its_result()
    {
        // Unlike a lack of permission, a folder in the file's place also stops the superuser.
        Directory.CreateDirectory(Cache);

        Assert.NotNull(FibreResult.Of(Fibre).Unit.Vector);
        Assert.Empty(Directory.GetFiles(Fibre.Folder, "*.tmp"));
    }

    [Fact]
    public void A_note_reaches_the_fibres_report_without_a_fit()
    {
        FibreReports.Refresh(Analysed(Fibre), Assert.Fail);
        Notebook.Append(Fibre.Folder, NoteEntry.Note("</section> drug on"), DateTimeOffset.UnixEpoch);

        var analysis = Analysed(Fibre);
        FibreReports.Refresh(analysis, Assert.Fail);

        var page = File.ReadAllText(In("report.html"));
        Assert.False(analysis.HasFitted);
        Assert.Contains("&lt;/section&gt; drug on", page);
        Assert.Equal(0, Cli.Run("report", Fibre.Folder).ExitCode);
        Assert.Equal(File.ReadAllText(In("report.html")), page);
    }

    [Fact]
    public void A_fibres_report_is_drawn_again_when_its_runs_changed_even_if_another_command_fitted_them()
    {
        FibreReports.Refresh(Analysed(Fibre), Assert.Fail);
        Directory.Delete(In("02-roll"), recursive: true);
        Assert.Equal(0, Cli.Run("population", _day).ExitCode);

        FibreReports.Refresh(Analysed(Fibre), Assert.Fail);

        Assert.DoesNotContain("02-roll", File.ReadAllText(In("report.html")));
    }

    [Fact]
    public void A_day_that_is_reopened_renamed_and_given_a_note_is_not_fitted_again()
    {
        var feed = new LiveFeed { Day = new DayView(() => _day) };
        new ResultsKeeper(() => _day, StoredFibre.WholeOfExperiment(_day), feed, drawsReports: true).Dispose();
        string[] made = [StoredFindings.FileName(), "figures/vector.svg"];
        Array.ForEach(made, file => File.SetLastWriteTimeUtc(In(file), LongAgo));
        var (fibres, old) = (StoredFibre.WholeOfExperiment(_day), _day);
        Directory.Move(old, _day = _scratch.PathOf("renamed"));

        using (var keeper = new ResultsKeeper(() => _day, fibres, feed, drawsReports: true))
        {
            keeper.Update(fibres[0] with { Notebook = fibres[0].Notebook.With(NoteEntry.Note("drug on")) });
        }

        Assert.Empty(feed.Notices);
        Assert.False(Path.Exists(old));
        Assert.All(made, file => Assert.Equal(LongAgo, File.GetLastWriteTimeUtc(In(file))));
        Assert.Contains("drug on", File.ReadAllText(In("report.html")));
        Assert.Matches("otolith.*drug on", File.ReadAllText(Path.Combine(_day, "fibres.csv")));
    }

    public void Dispose() => _scratch.Dispose();

    private static FibreAnalysis Analysed(StoredFibre fibre)
    {
        var analysis = new FibreAnalysis(fibre);
        analysis.Result();
        return analysis;
    }

    private string In(string file) => Path.Combine(_day, "fibre-001", file);
}
