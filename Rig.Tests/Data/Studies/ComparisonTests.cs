using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using Rig.Data.Studies;
using Rig.Models.Estimation;
using Rig.Tests.Data.Importing;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Data.Studies;

public sealed class ComparisonTests
{
    private readonly DrawnStudy _study = new();

    [Theory]
    [InlineData(100, 1, 0, 0.1)]
    [InlineData(40, 0.5, 0.6, 1)]
    [InlineData(500, 1, 0.02, 0.07, Explicit = true)]
    [InlineData(500, 0.5, 0.7, 1, Explicit = true)]
    public void Studies_of_four_animals_against_four_seldom_invent_an_effect_and_usually_find_a_halved_gain(
        int studies, double factor, double leastShare, double mostShare)
    {
        var found = Enumerable.Range(0, studies)
            .Count(seed => Gain(DrawnStudy.OfGroups(seed, 4, 4, factor)).Test.P < 0.05);

        Assert.InRange((double)found / studies, leastShare, mostShare);
    }

    [Theory]
    [InlineData(true, "fibre")]
    [InlineData(false, "animal", Explicit = true)]
    public void Means_intervals_and_p_agree_with_SciPy_from_the_table_alone(bool isHeld, string pairedBy)
    {
        using var scratch = new ScratchFolder();
        var random = new MersenneTwister(1, threadSafe: false);
        var rows =
            from animal in Enumerable.Range(0, 13)
            from fibre in Enumerable.Range(0, random.Next(4, 16))
            let kind = random.Next(2) == 0 ? FibreKind.Canal : FibreKind.Otolith
            from condition in (string?[])[null, "drug"]
            where random.Next(8) > 0
            select (animal, Unit: $"f{fibre}{(isHeld ? "" : condition)}", condition, kind);
        foreach (var (animal, unit, condition, kind) in rows)
        {
            var (gain, cvStar) = (LogNormal.Sample(random, 3, 0.5), LogNormal.Sample(random, -2, 1));
            var responds = random.Next(6) > 0;
            _study.Add(
                $"00{animal}", $"g{animal / 4}", unit, responds ? gain : gain / 9, condition, responds ? kind : null,
                cvStar);
        }

        var study = _study.Finish();
        StudyFolder.Write(study, scratch.Root);

        Assert.Equal($"{study.Tests}", Python.Run("Studies/recompute.py", scratch.Root).Trim());
        Assert.True(study.Comparisons.Count(one => one.Difference.PairedBy == pairedBy && one.Test.P > 0) > 20);
        Assert.True(study.Comparisons.Count(one => !one.Contrast.IsPaired && one.Test.P > 0) > 20);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 9)]
    public void Too_few_animals_give_a_difference_but_no_p_and_no_interval(int controls, int treated)
    {
        var study = DrawnStudy.OfGroups(1, controls, treated, 0.1);

        var json = Gain(study).ToJson();

        Assert.InRange((double)json["ratio"]!, 0.03, 0.3);
        Assert.Equal((null, null, 0), (json["p"], json["ci95"], study.Tests));
        Assert.Contains("A test needs 3 animals in each group", (string?)json["reason"]);
    }

    [Fact]
    public void A_baseline_with_no_condition_is_warned_of_and_does_not_reverse_the_comparison()
    {
        var drawn = new DrawnStudy();
        foreach (var (animal, before) in new[] { ("a", null), ("b", "pre"), ("c", "pre"), ("d", "Pre") })
        {
            drawn.Add(animal, Study.All, "f", 60, before);
            drawn.Add(animal, Study.All, "f", 30, "drug");
        }

        var study = drawn.Finish();

        var gains = study.Comparisons.Where(one => one.Outcome == Outcome.Gain && one.Test.Mean is not null);
        Assert.Equal([-0.693], gains.Select(one => Math.Round(one.Test.Mean!.Value, 3)).Distinct());
        Assert.Contains(study.Warnings, warning => warning.StartsWith("No condition was named for 1 of 8 rows"));
        Assert.Contains(study.Warnings, warning => warning.Contains("'pre' and 'Pre' are kept apart"));
    }

    [Fact]
    public void Many_paired_fibres_of_one_animal_give_no_p() =>
        Assert.All(DrawnStudy.OfConditions(1, 1, 0.5).Comparisons, comparison => Assert.Null(comparison.Test.P));

    [Fact]
    public void A_fibre_that_a_drug_silences_and_makes_irregular_stays_in_its_pair_at_its_bound()
    {
        _study.Add("a", "all", "f1", 64, "before");
        _study.Add("a", "all", "f1", 2, "drug", kind: null, cvStar: 0.4);
        _study.Add("a", "all", "f2", 0.5, "before", FibreKind.Canal);

        var study = _study.Finish();

        var gain = Gain(study);
        Assert.Equal(("otolith", "regular", "before"), (gain.Kind, gain.Regularity, gain.Contrast.A));
        Assert.Equal(Math.Log(2.0 / 64), gain.Test.Mean!.Value, 1e-12);
        Assert.Equal([0, 1], gain.Bounded!);
        Assert.Contains(study.Omissions, one => one.Fibre?.Name == "f2" && one.Reason.Contains("only one of the two"));
    }

    [Fact]
    public void A_fibre_that_does_not_respond_counts_at_its_bound_if_the_study_has_one_kind()
    {
        AddGroupsWithOneSilentFibre(bound: 4);

        var study = _study.Finish();

        Assert.Equal(Math.Log(16.0 / 64), Gain(study).Test.Mean!.Value, 1e-12);
        Assert.Equal(0.5, StudySummary.Of(study).Single(cell => cell.Group == "treated").RespondedShare);
        Assert.Contains("we assumed the one kind", StudyMethods.Markdown(study));
    }

    [Fact]
    public void A_fibre_of_unknown_kind_among_two_kinds_is_in_neither_gain_but_its_effect_is_shown()
    {
        AddGroupsWithOneSilentFibre(bound: 4);
        _study.Add("a", "control", "f2", 0.5, kind: FibreKind.Canal);

        var study = _study.Finish();

        var gain = study.Comparisons.Single(one => one is { Kind: "otolith", Outcome.Key: "gain" });
        Assert.Equal(0, gain.Test.Mean);
        Assert.Equal(Math.Log(16.0 / 64), gain.WithUnknown!.Test.Mean!.Value, 1e-12);
        Assert.Equal(-0.5, study.Comparisons.Single(one => one.Outcome == Outcome.Responded).Test.Mean);
        Assert.Contains("b, f2, from the gains. It did not respond", StudyMethods.Markdown(study));
    }

    [Fact]
    public void A_bound_above_every_measured_gain_raises_no_mean_and_lowers_no_share()
    {
        AddGroupsWithOneSilentFibre(bound: 900);

        var study = _study.Finish();

        Assert.Equal(0, Gain(study).Test.Mean);
        Assert.Equal(1, StudySummary.Of(study).Single(cell => cell.Group == "treated").RespondedShare);
        Assert.Equal(900, (double)study.Rows[^1].Cells["otolith_gain_bound"]!);
    }

    [Theory]
    [InlineData(true, "direction")]
    [InlineData(false, "motion")]
    public void A_gain_that_is_not_measured_like_most_others_is_kept_out_of_the_gain_column(
        bool areMostAlongDirection, string along)
    {
        _study.Add("a", "control", "f1", 64, isAlongDirection: areMostAlongDirection);
        _study.Add("b", "treated", "f1", 64, isAlongDirection: areMostAlongDirection);
        _study.Add("b", "treated", "f2", 8, isAlongDirection: !areMostAlongDirection);

        var study = _study.Finish();

        Assert.Equal((0, along), (Gain(study).Test.Mean, Gain(study).Along));
        Assert.Null(study.Rows[^1].Cells["gain"]);
        Assert.Equal(8, (double)study.Rows[^1].Cells["other_gain"]!);
        Assert.Contains(study.Warnings, warning => warning.Contains("1 of 3 rows (1 treated)"));
    }

    private static Comparison Gain(Study study) => study.Comparisons.Single(one => one.Outcome == Outcome.Gain);

    private void AddGroupsWithOneSilentFibre(double bound)
    {
        _study.Add("a", "control", "f1", 64);
        _study.Add("b", "treated", "f1", 64);
        _study.Add("b", "treated", "f2", bound, kind: null);
    }
}
