using Rig.Data.Common;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Models.Recordings;

namespace Rig.Tests.Data.Importing;

public abstract class ImportTestBase : IDisposable
{
    private protected static ImportSettings InSeconds { get; } = new() { TimeUnit = "s" };

    private protected static ImportSettings InMilliseconds { get; } = new() { TimeUnit = "ms" };

    private protected ScratchFolder Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static double[] Times(SpikeTrain train) =>
        [.. Enumerable.Range(0, train.Count).Select(train.TimeS)];

    private protected static string Rows(string header, int count, Func<int, string> row) =>
        $"{header}\n{string.Concat(Enumerable.Range(0, count).Select(i => row(i) + "\n"))}";

    private protected static void AssertRefused(string expected, Func<object> read) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(read).Message);

    private protected static void AssertWarned(string expected, ImportNotes notes) =>
        Assert.Contains(expected, string.Join("\n", notes.Warnings));

    private protected ImportedSpikes Spikes(string text, ImportSettings? settings = null) =>
        SpikeImport.Read(Scratch.Write("spikes.csv", text), settings ?? ImportSettings.None);

    private protected Imported<MotionTrack> Position(string text, ImportSettings? settings = null) =>
        PositionImport.Read(Scratch.Write("position.csv", text), settings ?? ImportSettings.None);

    private protected ImportedRecording Recording(string spikes, string trace, ImportSettings? settings = null) =>
        RecordingImport.Read(
            Scratch.Write("spikes.csv", spikes), Scratch.Write("position.csv", trace), settings ?? ImportSettings.None);

    private protected string WriteBytes(string name, byte[] bytes)
    {
        // Overwriting makes some file systems flush to disk, which would slow the property tests.
        File.Delete(Scratch.PathOf(name));
        File.WriteAllBytes(Scratch.PathOf(name), bytes);
        return Scratch.PathOf(name);
    }
}
