using PureHDF;
using Rig.Data.Importing;
using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Readers;
using Rig.Models.Recordings;

namespace Rig.Tests.Data.Importing;

public sealed class SorterImportTests : ImportTestBase
{
    [Fact]
    public void Files_written_by_h5py_and_numpy_give_their_units_and_gaps()
    {
        Python.Run("Importing/write_sorted_spikes.py", Scratch.Root);
        var nwb = SpikeImport.Read(Scratch.PathOf("units.nwb"), ImportSettings.None);
        Assert.Equal(["7", "13"], nwb.Data.Select(unit => unit.Name));
        Assert.Equal([250, 500, 500, 500], nwb.Data[0].Data.IntervalsMs());
        AssertWarned("dropped 1 spike of unit \"7\"", nwb.Notes);
        AssertWarned("dropped 1 unit with no spikes: 12", nwb.Notes);

        var phy = Folder();
        Assert.Equal(["7", "13"], phy.Data.Select(unit => unit.Name));
        Assert.Equal([0.125, 0.25], Times(phy.Data[1].Data));
        Assert.Equal(Times(nwb.Data[1].Data), Times(phy.Data[1].Data));
    }

    [Fact]
    public void Curation_wins_over_the_sorter_and_noise_is_dropped()
    {
        WriteFolder("sample_rate = 200 # replaced below\r\nsample_rate=30_000;\r\n");
        WriteBytes("spike_clusters.npy", Npy.Of("<i4", "(4,)", 10, 2, 10, 3));
        Scratch.Write("cluster_KSLabel.tsv", "cluster_id\tKSLabel\n2\tgood\n3\tmua\n10\tmua\n");
        Scratch.Write("cluster_group.tsv", "cluster_id\tgroup\r\n2\tnoise\r\n10\tgood\r\n");
        var phy = Folder();
        Assert.Equal(["3", "10"], phy.Data.Select(unit => unit.Name));
        Assert.Equal([0.01, 0.03], Times(phy.Data[1].Data));
        AssertWarned("labelled noise: 2.", phy.Notes);
        AssertWarned("several fibres: 3.", phy.Notes);
    }

    [Theory]
    [InlineData("n_channels_dat = 32\n", "no params.py with a sample_rate")]
    [InlineData("offset = 0\nsample_rate = __import__('os')\n", "params.py, line 2")]
    [InlineData("sample_rate = 30\n", "not a plain rate in Hz")]
    [InlineData("sample_rate = 30,000\n", "not a plain rate in Hz")]
    [InlineData("sample_rate = NaN\n", "not a plain rate in Hz")]
    public void A_doubtful_sample_rate_needs_the_flag(string parameters, string fault)
    {
        WriteFolder(parameters);
        AssertRefused(fault, () => Folder());
        Assert.Equal(0.015, Folder(new() { SampleRateHz = 20000 }).Data[0].Data.TimeS(0));
    }

    [Fact]
    public void A_faulty_phy_folder_is_refused_with_the_cause()
    {
        AssertRefused("has no spike_times.npy", () => Folder());
        WriteFolder("sample_rate = 3e4");
        WriteBytes("spike_times.npy", Npy.Of("<u8", "(4,)", 1L, 2L, 3L));
        AssertRefused("promises 32 bytes of data, but there are 24", () => Folder());
        WriteBytes("spike_times.npy", Npy.Of("<u8", "(2, 2)", 1L, 2L, 3L, 4L));
        AssertRefused("not one column", () => Folder());
        WriteBytes("spike_times.npy", Npy.Of("<u8", "(1,)", 1L));
        AssertRefused("lists 4 spikes, but spike_times.npy lists 1", () => Folder());
        WriteBytes("spike_times.npy", Npy.Of("<f8", "(1, 4)", 0.5, 0.6, 0.7, 0.8));
        AssertRefused("holds fractions", () => Folder());
        Assert.Equal([0.5, 0.6, 0.7, 0.8], Times(Folder(InSeconds).Data[0].Data));
    }

    [Fact]
    public void An_hdf5_file_without_what_is_asked_for_is_refused()
    {
        var path = Scratch.PathOf("other.nwb");
        new H5File { ["units"] = new H5Group { ["id"] = new[] { 0 } } }.Write(path);
        AssertRefused("nothing in this NWB file is marked as spikes", () =>
            SpikeImport.Read(path, ImportSettings.None));
        AssertRefused("--pitch-from", () => PositionImport.Read(path, ImportSettings.None));
        AssertRefused("an HDF5 or NWB file", () => RateImport.Read(path, ImportSettings.None));
    }

    [Theory]
    [InlineData("angles", "From the controller: pitch, roll.")]
    [InlineData("PitchRoll", "")]
    [InlineData("angles", "PITCH_DEG and ROLL_DEG")]
    public void An_nwb_description_names_an_axis_only_by_a_whole_word(string name, string description)
    {
        var series = new H5Group
        {
            ["data"] = new H5Dataset(new double[] { 30, -50, 30, -50, 30, -50 }, fileDims: [3, 2]),
            ["timestamps"] = new double[] { 0, 1, 2 },
            Attributes = new() { ["description"] = description },
        };
        new H5File { ["acquisition"] = new H5Group { [name] = series } }.Write(Scratch.PathOf("a.nwb"));

        var pose = PositionImport.Read(Scratch.PathOf("a.nwb"), ImportSettings.None).Data.At(1).Pose;

        Assert.Equal(30, pose.PitchDeg, 1e-3);
        Assert.Equal(-50, pose.RollDeg, 1e-3);
    }

    [Fact]
    public void A_channel_named_monkey_is_not_taken_for_key_presses()
    {
        string[] names = ["cat_spikes", "monkey_spikes", "spike_key"];
        var events = names.Select(name => new Channel(name, ChannelKind.Events, "Event", 9, () => new([])));

        var likely = ChannelSpikes.Likely(new ChannelFile("Spike2", [.. events]));

        Assert.Equal(names[..2], likely.Select(channel => channel.Name));
    }

    private ImportedSpikes Folder(ImportSettings? settings = null) =>
        SpikeImport.Read(Scratch.Root, settings ?? ImportSettings.None);

    private void WriteFolder(string parameters)
    {
        WriteBytes("spike_times.npy", Npy.Of("<u8", "(4L, 1L)", 300L, 600L, 900L, 1200L));
        WriteBytes("spike_templates.npy", Npy.Of("<u4", "(4,)", 0, 0, 0, 0));
        Scratch.Write("params.py", parameters);
    }
}
