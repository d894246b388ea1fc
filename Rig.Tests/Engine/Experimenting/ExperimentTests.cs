using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Tests.Engine.Benches;

namespace Rig.Tests.Engine.Experimenting;

public sealed class ExperimentTests : IDisposable
{
    private const string Nod = "[{move: {pitch: 20, speed: 25}}, {move: {pitch: 0, speed: 25}}]";

    private readonly ScratchFolder _scratch = new();
    private int _files;

    private string Folder => _scratch.PathOf("day");

    [Theory]
    [InlineData(2)]
    [InlineData(8, Explicit = true)]
    public void Three_runs_on_each_fibre_are_pooled_into_one_row_with_a_vector_and_a_cv(int fibres)
    {
        string[] fibre =
        [
            "fibre",
            Run("[{hold: {seconds: 1}}]"),
            Run("[{move: {pitch: 70, speed: 25}}, {move: {pitch: -70, speed: 25}}, {move: {pitch: 0, speed: 25}}]"),
            Run("[{move: {roll: 70, speed: 25}}, {move: {roll: -70, speed: 25}}, {move: {roll: 0, speed: 25}}]"),
        ];
        using var day = new OpenDay(Folder, Rig("unit: {f0: 30, k: 60, n: 1}"));

        day.End([.. Enumerable.Repeat(fibre, fibres).SelectMany(lines => lines)]);

        // One dial alone fixes no vector, so each of these comes from the pooled runs.
        Assert.Equal(fibres, day.Results.Count);
        Assert.All(day.Results, result =>
        {
            var truth = RunSummary.TrueVector(day.Runs(result.Fibre.Manifest.Number)[2])!.Value;
            Assert.InRange(result.Unit.Vector!.Value.AngleToDeg(truth), 0, 3);
            Assert.InRange(result.Unit.Cv!.Value, 0.02, 0.04);
        });
        Assert.Equal(fibres, day.Results.Select(result => result.Unit.Vector).Distinct().Count());
        Assert.Equal(1 + fibres, File.ReadAllLines(Path.Combine(Folder, "fibres.csv")).Length);
    }

    [Fact]
    public void A_finer_seek_builds_on_the_first_and_the_same_seek_measures_again()
    {
        using var day = new OpenDay(Folder, Rig("unit: {f0: 30, k: 60, n: 1}"));
        string Seek(double coneDeg) =>
            Run($"[{{seek: {{cone: {coneDeg}, timeout: 90}}}}, {{move: {{pitch: 0, roll: 0, speed: max}}}}]");

        day.End("fibre", Seek(0.6), Seek(0.45), Seek(0.45));

        var durationsS = day.Runs(1).ConvertAll(run => run.DurationS!.Value);
        Assert.InRange(durationsS[1], 0, 0.75 * durationsS[0]);
        Assert.InRange(durationsS[2], durationsS[0], 100);
    }

    [Fact]
    public void Through_the_drivers_no_spike_is_missed_or_doubled_between_queued_runs()
    {
        using var lab = new Lab("unit: {f0: 400, k: 50, n: 1}");
        using var day = new OpenDay(Folder, lab.RigPath, lab.Computer);

        day.End("fibre", Run(Nod), Run(Nod), Run(Nod));

        var spikes = day.Fibres[0].Load().Recording.Spikes;
        var recordedS = Enumerable.Range(1, spikes.Count - 1)
            .Select(i => spikes.TimeS(i) - spikes.TimeS(i - 1))
            .ToList();
        var firedS = lab.TrueSpikesUs.Zip(lab.TrueSpikesUs.Skip(1), (before, after) => (after - before) / 1e6).ToList();
        Assert.InRange(recordedS.Count, 2000, firedS.Count);
        Assert.Contains(
            Enumerable.Range(0, firedS.Count - recordedS.Count + 1),
            first =>
                recordedS.Index().All(interval => Math.Abs(interval.Item - firedS[first + interval.Index]) < 5e-5));
    }

    [Fact]
    public void The_motion_between_runs_is_in_the_pooled_recording_and_its_spikes_are_not()
    {
        using var day = new OpenDay(Folder, Rig("unit: {}"));

        day.End(
            "fibre", Run("[{move: {pitch: 30, speed: 25}}]"), "level", "wobble on", "listen 8", "wobble off", Run(Nod));

        var pooled = day.Fibres[0].Load();
        var (fromS, toS) = (pooled.Parts![0].EndS, pooled.Parts[1].StartS);
        var (spikes, motion, _) = pooled.Recording;
        var between = Enumerable.Range(0, motion.Count)
            .Where(i => motion.TimeS(i) > fromS && motion.TimeS(i) < toS)
            .Select(i => motion[i])
            .ToList();
        Assert.InRange(toS - fromS, 11, 13);
        Assert.All(between, sample => Assert.True(sample.IsKnown));
        Assert.Equal(15, motion.At(fromS + 1.55).Pose.PitchDeg, 2.0);
        Assert.InRange(between.Max(sample => Math.Abs(sample.Pose.RollDeg)), 3, 4.6);
        Assert.Equal(spikes.IndexAtOrAfter(fromS), spikes.IndexAtOrAfter(toS));
        Assert.False(spikes.EndsInterval(spikes.IndexAtOrAfter(toS)));
    }

    [Theory]
    [InlineData("listen 3; fibre", 0)]
    [InlineData("fibre; wobble on; listen 3", 0)]
    [InlineData("fibre; listen 1", 0.7)]
    [InlineData("fibre; listen 3", 2.7)]
    [InlineData("fibre; listen 60", 5)]
    public void The_rest_just_heard_of_this_fibre_is_kept_and_spares_a_seek_its_own(string before, double restS)
    {
        using var day = new OpenDay(Folder, Rig("unit: {kind: otolith, like: macaque-regular}"));

        day.End([.. before.Split("; "), Run("[{hold: {seconds: 2}, label: rest}, {seek: {cone: 20, timeout: 1}}]")]);

        var (own, pooled) = (RunReader.Load(day.Fibres[0].Runs[0]).Recording, day.Fibres[0].Load().Recording);
        Assert.Equal(80 * restS, pooled.Spikes.Count - own.Spikes.Count, 2 + 5 * restS);
        Assert.Equal(restS < 1.5, own.Steps.Any(step => step.Label == "rest"));
    }

    [Fact]
    public void A_lost_fibre_ends_its_run_drops_its_queue_and_comes_back_to_level()
    {
        using var day = new OpenDay(Folder, Rig("unit: {f0: 60, lost_at: 4}"));

        day.End("fibre", "run two-sweeps", Run(Nod), "fibre", Run(Nod));

        var lost = Assert.Single(day.Runs(1));
        Assert.Equal((RunStatus.Aborted, "unit_lost"), (lost.Status, lost.Cause));
        Assert.InRange(lost.DurationS!.Value, 5, 8);
        Assert.Equal([true, false], day.Results.Select(result => result.Lost));
        Assert.DoesNotContain(day.Fibres[1].Load().Recording.Steps, step => step.Label == "approach");
    }

    [Fact]
    public void Each_spell_in_which_the_table_cannot_be_written_is_warned_of_once()
    {
        using var day = new OpenDay(Folder);
        var table = Path.Combine(Folder, "fibres.csv");
        int Warnings() => day.Feed.Notices.Count(notice => notice.Text.Contains("table is out of date"));

        for (var spell = 1; spell <= 2; spell++)
        {
            day.Await(() => File.Exists(table));
            File.Delete(table);
            Directory.CreateDirectory(table);
            day.Send("note blocked");
            day.Await(() => Warnings() == spell);
            Directory.Delete(table);
        }

        day.End();
        Assert.Equal((2, true), (Warnings(), File.Exists(table)));
    }

    [Fact]
    public void A_reopened_day_carries_on_past_a_torn_note_and_only_one_rig_may_have_it()
    {
        using (var first = new OpenDay(Folder))
        {
            Assert.Contains("in use", Assert.Throws<BadInputException>(() => new OpenDay(Folder)).Message);
            first.End("fibre", "note one", Run(Nod));
        }

        File.AppendAllText(Path.Combine(Folder, "fibre-001", "notes.jsonl"), """{"type":"no""");
        Directory.CreateDirectory(Path.Combine(Folder, "fibre-001", "02-cut-off"));
        using var second = new OpenDay(Folder);
        second.End("note two", Run(Nod), "fibre");

        Assert.Equal("one; two", second.Fibres[0].Notebook.Text);
        Assert.Equal(["01-test", "03-test"], second.Fibres[0].Runs.Select(Path.GetFileName));
        Assert.Single(second.Runs(1).Select(run => run.Truth!.ToJsonString()).Distinct());
        Assert.Equal([2, 0], second.Results.Select(result => result.Fibre.Runs.Count));
    }

    [Fact]
    public void Simulated_data_is_never_added_to_a_real_experiment()
    {
        ExperimentFolder.Open(Folder, new ExperimentManifest(DateTimeOffset.Now, Simulated: false)).Dispose();

        Assert.Contains("never mixed", Assert.Throws<BadInputException>(() => new OpenDay(Folder)).Message);
    }

    public void Dispose() => _scratch.Dispose();

    private string Run(string steps) => $"run {_scratch.Write($"{++_files}.yaml", $"name: test\nsteps: {steps}\n")}";

    private string Rig(string text) => _scratch.Write($"{++_files}.yaml", text);
}
