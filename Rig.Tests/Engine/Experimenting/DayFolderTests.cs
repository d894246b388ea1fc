using Rig.Data.Experiments;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Experimenting;

/// <summary>What becomes of an open experiment when someone meddles with its folders.</summary>
public sealed class DayFolderTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly string _nod;

    public DayFolderTests()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only Linux says where an open folder has gone.");
        const string Nod = "name: nod\nsteps: [{move: {pitch: 20, speed: 25}}, {move: {pitch: 0, speed: 25}}]\n";
        _nod = $"run {_scratch.Write("nod.yaml", Nod)}";
    }

    private string Folder => _scratch.PathOf("day");

    private string Second => Path.Combine(Folder, "fibre-002");

    [Fact]
    public void A_day_renamed_between_runs_goes_on_in_its_new_place()
    {
        using var day = Begun();

        Directory.Move(Folder, _scratch.PathOf("monday"));
        day.End("note later", _nod, "fibre", _nod);

        Assert.Equal(["fibre-001 first: ", "fibre-002 held; later: 01-nod 02-nod", "fibre-003 : 01-nod"], In("monday"));
        Assert.False(Path.Exists(Folder));
        Assert.Single(day.Feed.Notices, notice => notice.Text.Contains($"moved to {_scratch.PathOf("monday")}"));
        Assert.Equal(4, File.ReadAllLines(_scratch.PathOf("monday/fibres.csv")).Length);
    }

    [Fact]
    public void A_day_renamed_in_mid_run_goes_on_in_its_new_place()
    {
        using var lab = new Lab();
        using var day = new OpenDay(Folder, lab.RigPath, lab.Computer);
        lab.When(() => lab.Rig.TruePose.PitchDeg > 10, () => Directory.Move(Folder, _scratch.PathOf("monday")));

        day.End("fibre", _nod, _nod, "fibre", "note next");

        Assert.Equal(["fibre-001 : 01-nod 02-nod", "fibre-002 next: "], In("monday"));
        Assert.Empty(StoredFibre.Read(_scratch.PathOf("monday/fibre-001")).Load().Warnings);
        Assert.False(Path.Exists(Folder));
    }

    [Fact]
    public void A_day_deleted_between_runs_goes_on_in_an_experiment_that_opens()
    {
        using var day = Begun();

        Delete(Folder);
        day.End("note later", _nod, "fibre", _nod);

        Assert.Equal(["fibre-002 held; later: 02-nod", "fibre-003 : 01-nod"], In("day-rescued"));
        Assert.Equal("of the day", Notebook.Read(_scratch.PathOf("day-rescued")).Text);
        Assert.False(Path.Exists(Folder));
        Assert.Contains($"The day goes on in {_scratch.PathOf("day-rescued")}", day.Said);
        Assert.Contains("1 finished run(s) are gone", day.Said);
        Assert.Equal(0, Cli.Run("estimate", _scratch.PathOf("day-rescued")).ExitCode);
    }

    [Fact]
    public void A_day_deleted_in_mid_run_keeps_that_run_in_its_fibre()
    {
        using var lab = new Lab();
        using var day = new OpenDay(Folder, lab.RigPath, lab.Computer);
        lab.When(() => lab.Rig.TruePose.PitchDeg > 10, () => Delete(Folder));

        day.Send("fibre", "note held", _nod);
        day.Await(() => day.Said.Contains("01-nod-rescued faulted"));
        day.End();

        Assert.Equal(["fibre-001 held: 01-nod-rescued"], In("day-rescued"));
        var pooled = StoredFibre.Read(_scratch.PathOf("day-rescued/fibre-001")).Load();
        Assert.InRange(pooled.Recording.Spikes.Count, 10, lab.TrueSpikesUs.Count);
        Assert.Contains("was deleted", Assert.Single(pooled.Warnings));
        Assert.False(Path.Exists(Folder));
    }

    [Fact]
    public void A_deletion_is_told_of_while_nothing_is_being_written_and_the_rescued_day_is_locked()
    {
        using var day = Begun();

        Delete(Folder);

        day.Await(() => day.Said.Contains("The folder of fibre-002 was deleted"));
        Assert.Contains("in use", Cli.Run("experiment", _scratch.PathOf("day-rescued")).Error);
    }

    [Fact]
    public void A_deleted_fibre_is_made_again_in_its_day()
    {
        using var day = Begun();

        Delete(Second);
        day.End(_nod, "fibre");

        Assert.Equal(["fibre-001 first: ", "fibre-002 held: 02-nod", "fibre-003 : "], In("day"));
        Assert.Contains("The folder of fibre-002 was deleted, and 1 finished run(s) are gone", day.Said);
    }

    [Theory]
    [InlineData("fibre-002-good", false)]
    [InlineData("good", true)]
    public void A_renamed_fibre_is_followed_and_its_number_is_not_used_again(string name, bool leavesTheDay)
    {
        using var day = Begun();

        Directory.Move(Second, Path.Combine(Folder, name));
        day.End("note later", _nod, "fibre");

        Assert.Equal("fibre-002 held; later: 01-nod 02-nod", Describe(StoredFibre.Read(Path.Combine(Folder, name))));
        Assert.Equal("fibre-003", day.Fibres[^1].Name);
        Assert.False(Path.Exists(Second));
        Assert.Equal(leavesTheDay, day.Said.Contains("missing from the experiment"));
    }

    [Theory]
    [InlineData("experiment.json")]
    [InlineData("notes.jsonl")]
    [InlineData("fibre-002/fibre.json")]
    [InlineData("fibre-002/notes.jsonl")]
    public void A_deleted_manifest_or_file_of_notes_is_put_back(string name)
    {
        using var day = Begun();
        var path = Path.Combine(Folder, name);
        var text = File.ReadAllText(path);

        File.Delete(path);
        day.End();

        Assert.Equal(text, File.ReadAllText(path));
        Assert.Contains("were deleted", day.Said);
        Assert.Equal(["fibre-001 first: ", "fibre-002 held: 01-nod"], In("day"));
    }

    [Fact]
    public void The_notes_of_a_fibre_that_cannot_be_saved_go_nowhere_else_and_are_shown_again()
    {
        using var day = Begun();
        _scratch.Write("day/fibre-003", "This file is in the way.");

        day.End("fibre", "note two units", "depth 900", "exclude");

        Assert.Equal(["fibre-001 first: ", "fibre-002 held: 01-nod"], In("day"));
        Assert.Equal((null, false), (day.Fibres[1].Notebook.DepthUm, day.Fibres[1].Notebook.Excluded));
        Assert.Single(File.ReadAllLines(Path.Combine(Folder, "notes.jsonl")));
        Assert.Contains("'note two units' was NOT saved", day.Said);
        Assert.Contains("'depth 900 µm' was NOT saved", day.Said);
    }

    [Theory]
    [InlineData("day/fibre-001")]
    [InlineData("other/fibre-002")]
    public void A_run_copied_in_from_another_fibre_is_left_out_even_if_every_name_is_the_same(string source)
    {
        foreach (var name in (string[])["day", "other"])
        {
            using var day = new OpenDay(_scratch.PathOf(name));
            day.End("fibre", _nod, "fibre", _nod);
        }

        var own = StoredFibre.Read(Second).Load().Recording.Spikes.Count;
        Directory.Move(_scratch.PathOf($"{source}/01-nod"), Path.Combine(Second, "02-nod"));

        var pooled = StoredFibre.Read(Second).Load();
        Assert.Equal(own, pooled.Recording.Spikes.Count);
        Assert.StartsWith("02-nod was left out, because it is a run of another fibre", Assert.Single(pooled.Warnings));
        Assert.Equal(2, StoredFibre.Find(Path.Combine(Second, "01-nod"), Path.Combine(Second, "02-nod")).Count);
    }

    [Fact]
    public void Torn_notes_are_warned_of_as_a_day_is_reopened()
    {
        Begun().Dispose();
        File.AppendAllText(Path.Combine(Folder, "notes.jsonl"), """{"type":"no""");
        File.AppendAllText(Path.Combine(Second, "notes.jsonl"), """{"type":"excl""");

        using var day = new OpenDay(Folder);

        Assert.Contains("The day's notes: Line 2 of notes.jsonl", day.Said);
        Assert.Contains("fibre-002: Line 2 of notes.jsonl", day.Said);
    }

    public void Dispose() => _scratch.Dispose();

    private static string Describe(StoredFibre fibre) =>
        $"{fibre.Name} {fibre.Notebook.Text}: {string.Join(' ', fibre.Runs.Select(Path.GetFileName))}";

    /// <summary>A folder cannot be deleted in the moment that the table of fibres is written into it.</summary>
    private static void Delete(string folder)
    {
        while (Directory.Exists(folder) && !TryDelete())
        {
            Thread.Yield();
        }

        bool TryDelete()
        {
            try
            {
                Directory.Delete(folder, recursive: true);
                return true;
            }
            catch (IOException)
            {
                return false;
            }
        }
    }

    private List<string> In(string name) => StoredFibre.OfExperiment(_scratch.PathOf(name)).ConvertAll(Describe);

    /// <summary>A day with a note of its own, whose second fibre has a note and a finished run.</summary>
    private OpenDay Begun()
    {
        var day = new OpenDay(Folder);
        day.Send("note of the day", "fibre", "note first", "fibre", "note held", _nod);
        day.Await(() => day.Results is [_, { Fibre.Runs.Count: 1 }]);
        return day;
    }
}
