using System.Globalization;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Models.Estimation;

/// <summary>Fits to a turntable, a sled and a free head, up to 20 Hz.</summary>
public class QuickMotionFitTests
{
    private static readonly FibreFamily RegularCanal = FibreFamily.Named("regular canal, macaque");

    [Theory]
    [InlineData("regular canal, macaque", "noise")]
    [InlineData("irregular canal, macaque", "noise through a 10-bit encoder")]
    [InlineData("irregular canal, clipping", "sines")]
    [InlineData("regular otolith, macaque", "sines")]
    [InlineData("irregular otolith, macaque", "noise")]
    public void One_quick_axis_gives_the_kind_the_exciting_side_and_the_gain_at_8_Hz(string family, string motion)
    {
        var table = motion == "sines" ? QuickTable.Sines(3, 1, 2, 4, 8, 16) : QuickTable.Noise(20, 20);
        table = motion.Contains("10-bit") ? table with { CountDeg = 360.0 / 1024, SampleHz = 250 } : table;
        var drawn = FibreFamily.Named(family).Draw(1);
        var along = -QuickTable.Along(drawn.Kind);
        var fibre = drawn with { Direction = 0.8 * along + new Vec3(0.6, 0, 0) };

        var estimate = VectorEstimator.Estimate(table.Record(fibre));

        var response = Assert.Single(estimate.Dynamics, entry => entry.Hz == 8);
        Assert.Equal(drawn.Kind.ToString(), estimate.Kind.ToString());
        Assert.Null(estimate.Direction);
        Assert.InRange(response.Gain / (0.8 * fibre.GainAt(8)), 0.85, 1.15);
        Assert.Equal(fibre.PhaseDegAt(8), response.PhaseDeg, 8.0);
        Assert.InRange(estimate.Model!.Direction.AngleToDeg(along), 0, 1);
        Assert.Contains("is not fixed", Assert.Single(estimate.Warnings));
        Assert.Contains("-1.00", estimate.Warnings[0]);
    }

    [Fact]
    public void A_trace_sampled_at_50_Hz_gives_no_gain_above_10_Hz_and_says_so()
    {
        var table = QuickTable.Noise(20, 10) with { SampleHz = 50 };

        var estimate = VectorEstimator.Estimate(table.Record(RegularCanal.Draw(1) with { Direction = new(0, 0, 1) }));

        Assert.Equal(10, estimate.Dynamics[^1].Hz);
        Assert.Contains("only up to 10 Hz", estimate.Warnings[^1]);
    }

    [Fact]
    public void A_sine_of_30_Hz_gives_no_result_and_is_not_taken_for_rest()
    {
        var estimate = VectorEstimator.Estimate(QuickTable.Sines(10, 30).Record(RegularCanal.Draw(1)));

        Assert.Equal((null, false), (estimate.Kind, estimate.IsStill));
        Assert.Contains("too quick", Assert.Single(estimate.Warnings));
    }

    [Fact]
    public void Trains_that_felt_nothing_get_no_kind_from_quick_noise()
    {
        var motion = QuickTable.Noise(20, 10).Record(RegularCanal.Draw(1)).Motion;

        var trains = UntunedFamily.All.Select((family, i) => family.Draw(i, TiltPath.Still(20)).SpikeTimesS());

        Assert.All(
            trains,
            timesS => Assert.Null(VectorEstimator.Estimate(new(SpikeTrain.FromTimes(timesS), motion, [])).Kind));
    }

    [Fact]
    public void Another_programs_rectified_canal_fibre_is_excited_by_plus_z_with_its_gain_and_leads()
    {
        var builder = new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1);
        foreach (var row in Rows("rectified-position.csv"))
        {
            builder.Add(row[0], new Pose(0, 0) { YawDeg = row[1] });
        }

        var spikes = SpikeTrain.FromTimes(Rows("rectified-spikes.csv").Select(row => row[0]));

        var estimate = VectorEstimator.Estimate(new(spikes, builder.Finish(), []));

        var responses = estimate.Dynamics.ToDictionary(entry => entry.Hz);
        Assert.Contains("(0.00, 0.00, 1.00), which excites it", Assert.Single(estimate.Warnings));
        Assert.Equal(1.85, responses[2].Gain, 0.13);
        (double Hz, double Deg)[] leads = [(1, 86), (2, 76), (4, 68), (8, 49)];
        Assert.All(leads, lead => Assert.Equal(lead.Deg, responses[lead.Hz].PhaseDeg, 8.0));
    }

    [Fact]
    public void Fibres_that_feel_a_free_rats_head_get_directions_inside_their_cones()
    {
        var head = new FreeHead(Rows("rat-imu.csv"));
        var fibres = FibreFamily.All.Where(family => family.Form == "macaque")
            .SelectMany((family, i) => new[] { family.Draw(2 * i), family.Draw(2 * i + 1) });

        var study = new FibreStudy([.. fibres.Select(fibre => (fibre, VectorEstimator.Estimate(head.Record(fibre))))]);

        Assert.Equal(1, study.Named);
        Assert.InRange(study.Accuracy.Coverage, 7 / 8.0, 1);
        Assert.InRange(study.Accuracy.MedianConeDeg, 0, 3);
    }

    private static List<double[]> Rows(string name) =>
        [.. File.ReadLines(Needs.SharedData(name)).Skip(1).Select(row => Array.ConvertAll(row.Split(','), Number))];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
