using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Data.Importing;

public sealed class RateAndVectorImportTests : ImportTestBase
{
    [Fact]
    public void The_real_tilts_and_vectors_import_with_no_warning()
    {
        var rates = RateImport.Read(Needs.SharedData("static-tilts.csv"), ImportSettings.None);
        var vectors = VectorImport.Read(Needs.SharedData("polarization-vectors.csv"), ImportSettings.None);
        Assert.Equal([18, 18, 18, 18, 18], rates.Data.Select(unit => unit.Data.Count));
        Assert.Equal([144, 115], vectors.Data.Select(group => group.Data.Count));
        Assert.Empty(rates.Notes.Warnings.Concat(vectors.Notes.Warnings));
    }

    [Fact]
    public void Rates_are_read_under_spoken_headings_and_an_empty_one_is_dropped()
    {
        var rates = RateImport.Read(Scratch.Write("cell 4.csv",
            "Firing rate (spikes/s);Pitch;Roll\n44,5;0;\u2013180\nn/a;0;90\n"), ImportSettings.None);
        Assert.Equal("cell 4", rates.Data[0].Name);
        Assert.Equal([new StaticRate(new Pose(0, -180), 44.5)], rates.Data[0].Data);
        AssertWarned("line 3: dropped 1 row", rates.Notes);
    }

    [Theory]
    [InlineData("0,90,-1", "line 2: no fibre fires at -1")]
    [InlineData("0,90,35,2", "has 4 cells")]
    [InlineData("0,3.1416,35", "may be radians")]
    public void An_impossible_rate_or_pose_is_refused(string row, string fault) =>
        AssertRefused(fault, () =>
            RateImport.Read(Scratch.Write("r.csv", $"pitch_deg,roll_deg,rate_sps\n{row}\n"), ImportSettings.None));

    [Fact]
    public void Vectors_are_scaled_to_length_one_with_a_warning()
    {
        var vectors = VectorImport.Read(Scratch.Write("v.txt", "Z X Y\n0 0 -2\n"), ImportSettings.None);
        Assert.Equal(("all", new Vec3(0, -1, 0)), (vectors.Data[0].Name, vectors.Data[0].Data[0]));
        AssertWarned("line 2: scaled 1 vector", vectors.Notes);
    }

    [Theory]
    [InlineData("0,0,0")]
    [InlineData("1e300,0,0")]
    public void A_vector_with_no_direction_is_refused(string row) =>
        AssertRefused("line 2: a vector of length", () =>
            VectorImport.Read(Scratch.Write("v.csv", $"x,y,z\n{row}\n"), ImportSettings.None));
}
