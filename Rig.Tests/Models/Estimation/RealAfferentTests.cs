using System.Text.Json.Nodes;
using Rig.Models.Estimation;
using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Model;
using Rig.Models.Estimation.Observing;
using Rig.Models.Geometry;
using Rig.Models.Numerics;
using Rig.Models.Recordings;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Models.Estimation;

/// <summary>Fibres with dynamics, from generators that share no code with the fit.</summary>
public class RealAfferentTests
{
    private static readonly Vec3 Oblique = new(0.6, 0.64, -0.48);
    private static readonly FibreFamily RegularOtolith = FibreFamily.Named("regular otolith, macaque");
    private static readonly FibreFamily IrregularOtolith = FibreFamily.Named("irregular otolith, macaque");
    private static readonly FibreFamily RegularCanal = FibreFamily.Named("regular canal, macaque");

    [Fact]
    public void Three_fibres_from_another_program_are_named_and_lie_in_their_cones()
    {
        var (spikes, position) =
            (Repository.Fixture("afferents-spikes.csv"), Repository.Fixture("afferents-position.csv"));

        var units = Cli.Run("estimate", "--spikes", spikes, "--position", position, "--json").Json["units"]!.AsArray();

        Assert.Equal(["otolith", "otolith", "canal"], units.Select(unit => (string?)unit!["kind"]));
        Assert.Equal(["regular", "irregular", "regular"], units.Select(unit => (string?)unit!["regularity"]));
        Assert.Equal([true, true, false], units.Select(unit => (bool)unit!["identified"]!));
        foreach (var (unit, family) in units.Zip([RegularOtolith, IrregularOtolith, RegularCanal]))
        {
            var direction = (unit!["vector"] ?? unit["axis"])!.AsArray().Select(x => (double)x!).ToList();
            var coneDeg = (double)(unit["cone95_deg"] ?? unit["axis_cone95_deg"])!;
            Assert.InRange(new Vec3(direction[0], direction[1], direction[2]).AngleToDeg(Oblique), 0, coneDeg);

            var response = unit["dynamics"]!.AsArray().Single(entry => (double)entry!["hz"]! == 0.1)!;
            AssertHolds(response["gain_ci95"]!, family.Draw(0).GainAt(0.1));
            AssertHolds(response["phase_ci95_deg"]!, family.Draw(0).PhaseDegAt(0.1));
        }

        static void AssertHolds(JsonNode range, double truth) =>
            Assert.InRange(truth, (double)range[0]!, (double)range[1]!);
    }

    [Theory]
    [InlineData(true, 0.25)]
    [InlineData(false, 1.4)]
    public void Two_sweeps_give_a_small_error_and_an_honest_cone_whatever_the_dynamics(bool regular, double allowedDeg)
    {
        var families = FibreFamily.Otoliths.Where(family => family.Regular == regular && family.IsCosineTuned);

        var result = FibreStudy.Of(families, TiltPath.TwoSweeps(), 3).Accuracy;

        Assert.InRange(result.MedianErrorDeg, 0, allowedDeg);
        Assert.InRange(result.Coverage, 0.87, 1);
        Assert.InRange(result.MedianConeDeg / result.MedianErrorDeg, 1, 4);
        Assert.InRange(result.Warned, 0, 0.1);
    }

    [Fact]
    public void A_short_tour_names_the_kind_with_the_resting_discharge_and_the_dynamics()
    {
        var study = FibreStudy.Of(FibreFamily.All.Where(family => family.Form == "macaque"), Tours.Fast, 10);

        Assert.InRange(study.Named, 0.9, 1);
        Assert.Equal(0, study.Swapped);
        Assert.InRange(study.Accuracy.Coverage, 0.87, 1);
        Assert.InRange(study.GainsHeld, 0.9, 1);
        Assert.InRange(study.PhasesHeld, 0.9, 1);
        Assert.All(study.Fibres, each => Assert.InRange(each.Estimate.RestSps!.Value / each.Fibre.RestSps, 0.92, 1.08));
        Assert.All(study.Fibres, each => Assert.InRange(each.Estimate.CvStar!.Value / each.Fibre.CvStar, 0.85, 1.15));
    }

    [Theory]
    [InlineData("integrate-and-fire")]
    [InlineData("second axis, by 0.1 Hz")]
    [InlineData("second axis, always")]
    public void A_short_tour_holds_a_concave_or_two_dimensional_fibre_in_its_cone(string form)
    {
        var study = FibreStudy.Of([FibreFamily.Named($"regular otolith, {form}")], Tours.Fast, 15);

        Assert.Equal(1, study.Named);
        Assert.InRange(study.Accuracy.Coverage, 0.85, 1);
        Assert.InRange(study.Accuracy.MedianErrorDeg, 0, 1.5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void The_tuning_ratio_is_found_and_its_interval_starts_at_zero_only_for_cosine_tuning(double ratio)
    {
        var second = new SecondAxis(new Vec3(0.8, -0.48, 0.36), ratio, AtHz: 0.5);
        var fibre = RegularOtolith.Draw(1) with { Direction = Oblique, SecondAxis = second, Path = Tours.Fast };

        var estimate = VectorEstimator.Estimate(fibre.Record());

        var (truth, range) = (second.RatioAt(estimate.MainResponse!.Hz), estimate.TuningRatioCi95!.Value);
        Assert.Equal(truth, estimate.TuningRatio!.Value, 0.08);
        Assert.InRange(truth, range.Low, range.High);
        Assert.Equal(ratio == 0, range.Low == 0);
    }

    [Fact]
    public void A_short_record_of_a_unit_with_no_dynamics_keeps_its_doubt_about_the_rate_law()
    {
        var units = Enumerable.Range(0, 30)
            .Select(seed => SyntheticUnit.Draw(seed) with { Path = Tours.Fast with { DurationS = 11 } });

        var fits = units.Select(unit => (Unit: unit, Estimate: VectorEstimator.Estimate(unit.Record()))).ToList();

        Assert.InRange(fits.Count(fit => fit.Estimate.F0Ci95!.Value.Holds(fit.Unit.F0Sps)), 27, 30);
        Assert.InRange(fits.Count(fit => fit.Estimate.KCi95!.Value.Holds(fit.Unit.KSps)), 27, 30);
        Assert.InRange(fits.Count(fit => fit.Estimate.NCi95!.Value.Holds(fit.Unit.N)), 27, 30);
    }

    [Fact]
    public void A_short_record_of_a_phasic_fibre_has_an_interval_for_K_that_starts_at_zero_and_holds_the_truth()
    {
        var fibre = IrregularOtolith.Draw(7) with { Path = Tours.Fast with { DurationS = 11 } };

        var range = VectorEstimator.Estimate(fibre.Record()).KCi95!.Value;

        Assert.Equal(0, range.Low);
        Assert.InRange(2 * fibre.GainAt(0), range.Low, range.High);
    }

    [Fact]
    public void A_fit_whose_adapted_rate_falls_along_its_vector_gives_no_negative_K()
    {
        var model = ShearLawView.Model(new RateLaw(Oblique, F0Sps: 60, KSps: -10, N: 1, LeadS: 0));
        var covariance = new SquareMatrix(Parameter.Count) { [Parameter.Slope, Parameter.Slope] = 1 };
        var fit =
            new FibreFit(new Belief(model, covariance), 1, [], StimulusSpread.Of(1, _ => Oblique), Responds: true);

        var estimate = ShearLawView.AddTo(new VectorEstimate(null, null, 0, []), fit);

        // K is twice the slope.
        Assert.Equal((0, 0), (estimate.Law!.KSps, estimate.KCi95!.Value.Low));
        Assert.Equal(2 * 1.96, estimate.KCi95.Value.High, 1e-3);
    }

    [Fact]
    public void Motion_in_a_step_that_is_left_out_still_drives_the_dynamics()
    {
        // The fibre spends the step left out nose down, and is still recovering when the fit resumes.
        var path = Tours.Rounded(25, (90, 0))
            .Then(new TiltPath(20, _ => (90, 0)))
            .Then(new TiltPath(3.6, t => (90 - 25 * t, 0)))
            .Then(Tours.Fast);
        var fibre = IrregularOtolith.Draw(1) with { Direction = Oblique, Path = path, CvStar = 0.04 };
        var recording =
            fibre.Record() with { Steps = [new(1, StepKind.Move, null, Fit: false, 0, 27.2, default, default)] };

        var estimate = VectorEstimator.Estimate(recording);

        Assert.InRange(estimate.Direction!.Value.AngleToDeg(Oblique), 0, Math.Min(0.6, estimate.Cone95Deg!.Value));
        Assert.Equal(fibre.RateSps()(20), estimate.Model!.RatesSps(recording.Motion, [20])[0], 3.0);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    public void A_sine_about_one_axis_gives_a_canal_its_gain_and_phase_but_no_axis(double hz)
    {
        var fibre = RegularCanal.Draw(1) with { Direction = Oblique, Path = Tours.Sine(5 / hz, 0, hz, 20) };

        var estimate = VectorEstimator.Estimate(fibre.Record());

        Assert.True(estimate.Kind == FibreKind.Canal, string.Join(' ', estimate.Warnings));
        var response = Assert.Single(estimate.Dynamics, entry => entry.Hz == hz);
        Assert.Null(estimate.Axis);
        Assert.InRange(response.Gain / (Oblique.Y * fibre.GainAt(hz)), 0.95, 1.05);
        Assert.Equal(fibre.PhaseDegAt(hz), response.PhaseDeg, 3.0);
        Assert.Contains("(0.00, 1.00, 0.00)", Assert.Single(estimate.Warnings));
    }

    [Theory]
    [InlineData(6, 6, "Add tilts of 30° or more.")]
    [InlineData(6, 0, "Add tilts of 30° or more about both axes.")]
    [InlineData(60, 0, "Add tilts about the other axis.")]
    public void The_advice_names_the_motion_that_is_missing(double pitchDeg, double rollDeg, string advice)
    {
        var hz = 3 / pitchDeg;
        var path = Tours.Sine(pitchDeg, 0, hz, 20).Then(Tours.Sine(0, rollDeg, hz, 20));

        var estimate =
            VectorEstimator.Estimate((RegularOtolith.Draw(1) with { Direction = Oblique, Path = path }).Record());

        Assert.Equal((FibreKind.Otolith, false, advice), (estimate.Kind, estimate.Identified, estimate.Advice));
    }

    [Fact]
    public void A_still_head_gives_the_resting_discharge_and_no_advice()
    {
        var fibre = RegularOtolith.Draw(1) with { Path = TiltPath.Still(20) };

        var estimate = VectorEstimator.Estimate(fibre.Record());

        Assert.Equal((true, null, null), (estimate.IsStill, estimate.Kind, estimate.Advice));
        Assert.Equal(fibre.RestSps, estimate.RestSps!.Value, 0.5);
        Assert.InRange(estimate.CvStar!.Value / fibre.CvStar, 0.92, 1.08);
    }
}
