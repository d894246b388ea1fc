using Rig.Data.RunFolders;

namespace Rig.Tests.Engine.Running;

public class InterruptionTests
{
    private const string Sweep = "steps: [{move: {pitch: 300, speed: 25}}, {hold: {seconds: 1}}]";

    [Fact]
    public void A_stop_ramps_the_table_down_and_records_the_ramp()
    {
        using var run = new VirtualRun(Sweep);
        run.At(2, () => run.Control.RequestStop(new("signal", "Stopped by a test.")));
        var finished = run.Run();
        var loaded = RunReader.Load(run.Folder);

        // It has come 25 × (2 − 0.125) degrees, brakes over 3.125 more, and sags by 0.2.
        Assert.Equal(50, finished.Pose.PitchDeg, 0.6);
        Assert.Equal((RunStatus.Aborted, "signal"), (loaded.Manifest.Status, loaded.Manifest.Cause));
        Assert.True(Assert.Single(loaded.Recording.Steps).Interrupted);
        Assert.InRange(loaded.Recording.Motion.EndS, 2.25, 2.5);
    }

    [Fact]
    public void A_pause_holds_the_pose_goes_on_recording_and_delays_the_end_by_its_length()
    {
        using var run = new VirtualRun(Sweep);
        run.At(2, () => run.Control.Paused = true);
        run.At(5, () => run.Control.Paused = false);
        var finished = run.Run();
        var recording = RunReader.Load(run.Folder).Recording;

        Assert.Equal(RunStatus.Completed, finished.Ending.Status);
        Assert.Equal(12.25 + 3 + 1.1, finished.Ending.TimeS, 0.05);
        Assert.Equal(recording.Motion.At(2.5).Pose.PitchDeg, recording.Motion.At(4.9).Pose.PitchDeg, 0.4);
        Assert.True(recording.Spikes.IntervalsMs(2.5, 4.9).Length > 40);
        Assert.Equal(
            ["pause", "resume"],
            run.Events.Select(entry => (string)entry["type"]!).Where(type => type is "pause" or "resume"));
    }

    [Fact]
    public void A_display_that_stalls_for_the_whole_run_loses_no_sample()
    {
        using var release = new ManualResetEventSlim();
        using var stalled = new VirtualRun(Sweep) { Terminal = new StalledWriter(release) };
        using var free = new VirtualRun(Sweep);
        stalled.Run();
        release.Set();
        free.Run();

        Assert.All(
            ["spikes.csv", "position.csv"],
            name => Assert.Equal(File.ReadAllBytes(free.PathOf(name)), File.ReadAllBytes(stalled.PathOf(name))));
    }

    [Fact]
    public void A_full_disk_stops_the_table_and_leaves_the_earlier_data_whole()
    {
        const string Long =
            "steps: [{repeat: {times: 100, steps: [{move: {pitch: 300, speed: 25}}, {move: {pitch: 0, speed: 25}}]}}]";
        using var full = new VirtualRun(Long) { CreateFile = path => new SmallDisk(path) };
        using var roomy = new VirtualRun("steps: [{move: {pitch: 300, speed: 25}}, {move: {pitch: 0, speed: 25}}]");
        var ending = full.Run().Ending;
        roomy.Run();
        var kept = File.ReadAllText(full.PathOf("position.csv"));
        var loaded = RunReader.Load(full.Folder);

        Assert.Equal((RunStatus.Faulted, "disk_error"), (ending.Status, ending.Cause));
        Assert.InRange(ending.TimeS, 1, 1200);
        Assert.InRange(kept.Length, 80_000, 100_000);
        Assert.StartsWith(kept, File.ReadAllText(roomy.PathOf("position.csv")));
        Assert.Contains("faulted", Assert.Single(loaded.Warnings));
    }

    private sealed class StalledWriter(ManualResetEventSlim release) : StringWriter
    {
        public override void WriteLine(string? value) => release.Wait();
    }

    /// <summary>Takes what fits of a write and then fails, as a full disk does.</summary>
    private sealed class SmallDisk(string path) : FileStream(
        path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0)
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            var fits = (int)Math.Min(buffer.Length, 100_000 - Position);
            Write(buffer.ToArray(), 0, fits);
            if (fits < buffer.Length)
            {
                throw new IOException("No space left on device");
            }
        }
    }
}
