using System.IO.Compression;
using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Data.Importing;
using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Readers;

namespace Rig.Tests.Data.Importing;

public sealed class BinaryFormatTests(SavedFormats saved) : ImportTestBase, IClassFixture<SavedFormats>
{
    private static readonly Dictionary<string, ImportSettings> Needed = new()
    {
        ["paused"] = new() { RollFrom = "Pot 2", DegreesPerUnit = 80 },
        ["other"] = new() { PitchFrom = "outer", RollFrom = "acquisition/inner", DegreesPerUnit = 80 },
        ["matrices"] = new() { SpikeChannels = ["events"], PitchFrom = "angles(2,:)", RollFrom = "angles:3" },
    };

    [Theory]
    [InlineData("spike2-6.mat", "f_Ch3#1 f_Ch3#2")]
    [InlineData("spike2-7.mat", "f_Ch3#1 f_Ch3#2")]
    [InlineData("spike2-73.mat", "f_Ch3#1 f_Ch3#2")]
    [InlineData("plain-6.mat", "spikes{1} spikes{2}")]
    [InlineData("plain-7.mat", "spikes{1} spikes{2}")]
    [InlineData("plain-73.mat", "spikes{1} spikes{2}")]
    [InlineData("matrices-7.mat", "3")]
    [InlineData("matrices-73.mat", "3")]
    [InlineData("book.xlsx", "Cell 7")]
    [InlineData("other.nwb", "4", 50)]
    public void Every_format_gives_the_same_spikes_and_poses(string name, string units, double startS = 0)
    {
        var path = saved.PathOf(name);
        var (spikes, trace) = (SpikeImport.Read(path, SettingsOf(path)), PositionImport.Read(path, SettingsOf(path)));
        Assert.Equal(units, string.Join(' ', spikes.Data.Select(unit => unit.Name)));
        var timesS = Times(spikes.Data[0].Data).Select(timeS => timeS - startS);
        Assert.Equal(Example.SpikesS, timesS, (a, b) => Math.Abs(a - b) < 1e-9);
        AssertPoses(trace.Data, startS);
        Assert.Empty(spikes.Notes.WarningsOf(spikes.Data[0].Name).Concat(trace.Notes.Warnings));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    [InlineData(9)]
    public void Wavemarks_are_units_by_code_and_no_interval_or_pose_spans_a_pause(int version)
    {
        var path = saved.PathOf($"paused-{version}.smr");
        var units = RecordingImport.Read(path, path, SettingsOf(path)).Units;
        Assert.Equal(["nw-1#1", "nw-1#2"], units.Select(unit => unit.Name));
        var (spikes, motion, _) = units[0].Recording;
        Assert.Equal(spikes.Count - 2, spikes.IntervalsMs().Length);
        Assert.InRange(spikes.IntervalsMs().Max(), 0, 200);
        Assert.False(motion.At(21).IsKnown);
        AssertPoses(motion, 0);
        foreach (var channel in (string[])["window", "4", "nw-1#1"])
        {
            Assert.Equal(Times(spikes),
                Times(Assert.Single(SpikeImport.Read(path, new() { SpikeChannels = [channel] }).Data).Data));
        }

        AssertRefused("in Volt, not in degrees", () => PositionImport.Read(path, new() { RollFrom = "Pot 2" }));
        AssertRefused("a sampled signal", () => SpikeImport.Read(path, new() { SpikeChannels = ["Pitch"] }));
        AssertRefused("It has Pitch, Pot 2", () => PositionImport.Read(path, new() { YawFrom = "Pot 3" }));
    }

    /// <summary>RIG_MORE_FORMATS may name a folder of further files to compare.</summary>
    [Fact(Explicit = true)]
    public void Real_and_made_files_give_what_neo_scipy_and_h5py_find_in_them()
    {
        string[] paths =
        [
            .. ((string[])["motor_units.smr", "turntable.smr", "spike2-markers.mat", "matlab-7.3.mat"])
                .Select(name => Needs.SharedData($"formats/{name}")),
            .. ((string[])["paused-3.smr", "paused-6.smr", "paused-9.smr", "spike2-7.mat", "spike2-73.mat",
                "plain-73.mat"]).Select(saved.PathOf),
            .. Environment.GetEnvironmentVariable("RIG_MORE_FORMATS") is { } more ? Directory.GetFiles(more) : [],
        ];
        var found = JsonNode.Parse(Python.Run("Importing/read_formats.py", paths))!.AsArray();
        foreach (var (path, channels) in paths.Zip(found))
        {
            Assert.NotEmpty(channels!.AsArray());
            DataFile.Read(
                new ImportNotes(path),
                file => channels.AsArray().Count(channel => AssertSame(channel!, file, path)),
                _ => throw new InvalidDataException(path));
        }
    }

    [Fact]
    public void A_listing_gives_each_channel_and_a_command_that_would_import_it()
    {
        var listing = Cli.Run("import", Needs.SharedData("formats/motor_units.smr")).Out;
        Assert.Matches(@"MU2 +WaveMark +50 .* 1\.01341 +11\.37237", listing);
        Assert.Matches(@"flow +Waveform +13114 +L/s +1000 ", listing);
        Assert.Contains("--spike-channel MU2 --spike-channel MU1 --pitch-from NAME", listing);

        var variables = Cli.Run("import", Needs.SharedData("formats/matlab-7.3.mat"), "--json")
            .Json["channels"]!.AsArray();
        Assert.Equal(["country", "population", "rank"], variables.Select(variable => (string?)variable!["name"]));
        Assert.Equal(98, Assert.Single(
            SpikeImport.Read(Needs.SharedData("formats/spike2-markers.mat"), ImportSettings.None).Data).Data.Count);
        AssertRefused("--spike-channel", () =>
            SpikeImport.Read(Needs.SharedData("formats/turntable.smr"), ImportSettings.None));
    }

    [Theory]
    [InlineData("a.smrx", "S64\0\0\0\0\0\u0001\u0002\u0003x",
        "64-bit Spike2 file (.smrx), which Rig does not read. In Spike2, use File, Export As")]
    [InlineData("a.plx", "PLEX\0\0\0", "Plexon")]
    [InlineData("a.mat", "\0\0\0\0\u0001\0\0\0", "-v7")]
    public void A_format_that_is_not_read_is_named_with_the_way_out(string name, string start, string said) =>
        Assert.Contains(said, Cli.Run("import", Scratch.Write(name, start)).Error);

    [Theory]
    [InlineData("paused-6.smr")]
    [InlineData("spike2-6.mat")]
    [InlineData("plain-7.mat")]
    [InlineData("plain-73.mat")]
    [InlineData("other.nwb")]
    [InlineData("book.xlsx")]
    public void A_damaged_file_is_read_or_refused_in_bounded_memory(string name) => Damage(name, seed: 6, trials: 6);

    [Theory(Explicit = true)]
    [InlineData("paused-3.smr")]
    [InlineData("paused-9.smr")]
    [InlineData("spike2-6.mat")]
    [InlineData("spike2-7.mat")]
    [InlineData("spike2-73.mat")]
    [InlineData("plain-73.mat")]
    [InlineData("other.nwb")]
    [InlineData("book.xlsx")]
    public void Many_damaged_files_are_read_or_refused_in_bounded_memory(string name) =>
        Damage(name, seed: 1, trials: 120);

    [Fact]
    public void A_file_that_claims_or_unpacks_to_a_huge_size_is_refused_by_the_limit()
    {
        const int Claimed = 200 << 20;
        using var packed = new MemoryStream();
        using (var deflater = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
        {
            deflater.Write([14, 0, 0, 0, .. BitConverter.GetBytes(Claimed)]);
        }

        byte[] matlab = [.. "MATLAB 5.0 MAT-file"u8, .. new byte[107], .. "IM"u8, 15, 0, 0, 0,
            .. BitConverter.GetBytes((int)packed.Length), .. packed.ToArray()];
        var book = File.ReadAllBytes(saved.PathOf("book.xlsx"));
        BitConverter.GetBytes(Claimed).CopyTo(book, book.AsSpan().IndexOf("PK\u0001\u0002"u8) + 24);
        foreach (var path in (string[])[WriteBytes("a.mat", matlab), WriteBytes("a.xlsx", book),
            saved.PathOf("claims.nwb")])
        {
            AssertRefused("MiB or 200 times", () => SpikeImport.Read(path, ImportSettings.None));
        }
    }

    private static ImportSettings SettingsOf(string path) =>
        Needed.GetValueOrDefault(Path.GetFileName(path).Split('-', '.')[0]) ?? ImportSettings.None;

    private static void AssertPoses(Rig.Models.Recordings.MotionTrack motion, double startS)
    {
        foreach (var (timeS, pitchDeg, rollDeg) in Example.Trace.Where((_, i) => i % 100 == 10 && i != 510))
        {
            Assert.Equal(0, Math.IEEERemainder(pitchDeg - motion.At(startS + timeS).Pose.PitchDeg, 360), 0.5);
            Assert.Equal(rollDeg, motion.At(startS + timeS).Pose.RollDeg, 0.5);
        }
    }

    private static bool AssertSame(JsonNode expected, ChannelFile file, string path)
    {
        var name = ((string)expected["name"]!).Split('#');
        var data = Assert.Single(file.Find(name[0])).Read();
        List<double> values = [.. data.Values.Where((_, i) => name.Length == 1 || $"{data.Codes![i]}" == name[1])
            .Select(value => double.IsNaN(value) ? 0 : value)];
        Assert.True((int)expected["count"]! == values.Count, $"{path} {expected["name"]}: {values.Count}");
        Assert.Equal((double)expected["sum"]!, values.Sum(), 1e-6 * values.Sum(Math.Abs));
        AssertSampled("values", values, 1e-7 * values.Select(Math.Abs).DefaultIfEmpty().Max());
        AssertSampled("times", data.TimesS, 1e-9);
        return true;

        void AssertSampled(string key, IReadOnlyList<double>? found, double tolerance)
        {
            var stride = (int)expected["stride"]!;
            Assert.Equal(expected[key] is null, found is null);
            foreach (var (i, value) in (expected[key]?.AsArray() ?? []).Index())
            {
                Assert.Equal((double)value!, found![i * stride], tolerance);
            }
        }
    }

    /// <summary>Half the edits fall near the start, where a file's structure is.</summary>
    private void Damage(string name, int seed, int trials)
    {
        const long MostBytes = 400_000_000;
        var (clean, random, refused) = (File.ReadAllBytes(saved.PathOf(name)), new Random(seed), 0);
        for (var trial = 0; trial < trials; trial++)
        {
            var bytes = clean[..(trial % 5 == 0 ? random.Next(8, clean.Length) : clean.Length)];
            for (var edits = random.Next(trial % 5 == 0 ? 0 : 1, 12); edits > 0; edits--)
            {
                byte[] splinter = random.Next(3) == 0
                    ? [0xFF, 0xFF, 0xFF, (byte)random.Next(0x7F, 0x100)]
                    : [(byte)random.Next(256)];
                splinter.CopyTo(bytes,
                    random.Next(Math.Min(bytes.Length - 4, random.Next(2) == 0 ? 4000 : int.MaxValue)));
            }

            var (path, before) = (WriteBytes(name, bytes), GC.GetAllocatedBytesForCurrentThread());
            Func<object>[] readings =
            [
                () => SpikeImport.Read(path, SettingsOf(path)),
                () => PositionImport.Read(path, SettingsOf(path)),
                () => FileListing.Of(path, ImportSettings.None),
            ];
            foreach (var error in readings.Select(Record.Exception).OfType<Exception>())
            {
                Assert.True(error is BadInputException && !error.Message.Contains('\n'), $"Trial {trial}: {error}");
                refused++;
            }

            Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < MostBytes, $"Trial {trial}");
        }

        Assert.NotEqual(0, refused);
    }
}
