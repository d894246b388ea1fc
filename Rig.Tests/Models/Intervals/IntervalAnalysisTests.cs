using MathNet.Numerics.Statistics;
using Rig.Models.Intervals;
using Rig.Simulation;

namespace Rig.Tests.Models.Intervals;

public class IntervalAnalysisTests
{
    [Fact]
    public void Moments_match_a_case_worked_by_hand()
    {
        // Deviations from the mean of 15 are −3, −2, −1 and 6.
        var analysis = IntervalAnalysis.Of([12, 13, 14, 21]);

        Assert.Equal(15, analysis.MeanMs);
        Assert.Equal(Math.Sqrt(50.0 / 3) / 15, analysis.Cv!.Value, 1e-12);
        Assert.Equal(45 / Math.Pow(12.5, 1.5), analysis.Skewness!.Value, 1e-12);
        Assert.Equal(Math.Pow(analysis.Cv.Value / 0.995, 1 / 0.995), analysis.CvStar!.Value, 1e-12);
    }

    [Theory]
    [InlineData(4.99, null)]
    [InlineData(5, 0.1309)]
    [InlineData(52.5, 0.0359)]
    [InlineData(52.51, null)]
    public void CV_star_is_defined_only_within_its_table(double meanMs, double? expected) =>
        Assert.Equal(expected, NormalizedCv.Of(0.1, meanMs) is { } cvStar ? Math.Round(cvStar, 4) : null);

    [Fact]
    public void The_runs_test_matches_a_case_worked_by_hand()
    {
        // Six on each side in 4 runs, where chance gives 7 with variance 30/11. The one at the median is left out.
        Assert.Equal(0.06928, IntervalAnalysis.Of([1, 2, 3, 11, 12, 13, 7, 4, 5, 6, 8, 9, 10]).RunsP!.Value, 1e-5);
    }

    [Theory]
    [InlineData(null, 108)]
    [InlineData(0.3, 108)]
    [InlineData(1.0, 100)]
    public void True_Exwald_records_are_accepted_whatever_the_clock(double? tickMs, int fewest)
    {
        var analyses = Records.Afferents(120)
            .Select(record => IntervalAnalysis.Of(
                tickMs is null ? record.IntervalsMs : Records.Stamped(record.IntervalsMs, tickMs.Value)))
            .ToList();

        Assert.InRange(analyses.Count(analysis => analysis.Goodness is { Accepted: true }), fewest, 120);
        Assert.InRange(analyses.Count(analysis => analysis.Goodness is { Accepted: false }), 0, 5);
        Assert.All(analyses, analysis => Assert.Equal(tickMs, analysis.ResolutionMs));
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(0.3)]
    public void Other_shapes_are_rejected_whatever_the_clock(double tickMs)
    {
        Func<Random, double>[] laws =
        [
            random => random.NextBetween(10, 20),
            random => (random.NextDouble() < 0.05 ? 26 : 13) + 0.5 * random.NextGaussian(),
            random => 10 * Math.Pow(random.NextExponential(), 0.2),
        ];

        var records = laws.Select(law => Records.Stamped(Records.Draw(law, 1500, seed: 2), tickMs));

        Assert.All(records, intervalsMs => Assert.False(IntervalAnalysis.Of(intervalsMs).Goodness!.Accepted));
    }

    [Fact]
    public void The_distance_is_the_largest_over_every_interval()
    {
        var intervalsMs = Records.Draw(Records.Afferent(2), 900, seed: 3);
        var analysis = IntervalAnalysis.Of(intervalsMs);
        var gaps = intervalsMs.Order()
            .Select(analysis.Fit!.Law.Cdf)
            .Select((share, i) => Math.Max(share - i / 900.0, (i + 1) / 900.0 - share));

        Assert.Equal(gaps.Max(), analysis.Goodness!.Distance, 1e-12);
    }

    [Theory]
    [InlineData(1 / 30.0, 3)]
    [InlineData(1 / 24.4140625, 3)]
    [InlineData(1 / 3.0, 2)]
    public void A_tick_is_found_in_times_that_were_saved_rounded(double tickMs, int decimals)
    {
        var timeMs = 0.0;
        var timesMs = Records.Stamped(Records.Draw(Records.Afferent(5), 1000, seed: 4), tickMs)
            .Select(intervalMs => Math.Round(timeMs += intervalMs, decimals))
            .ToList();
        var analysis = IntervalAnalysis.Of([.. timesMs.Skip(1).Zip(timesMs, (later, earlier) => later - earlier)]);

        Assert.Equal(tickMs, analysis.ResolutionMs!.Value, tickMs / 1000);
    }

    [Fact]
    public void Ten_intervals_or_fewer_give_no_fit_and_say_why() => Assert.All(Enumerable.Range(0, 11), count =>
    {
        var analysis = IntervalAnalysis.Of(Records.Draw(Records.Afferent(1), count, seed: 5), rankLaws: true);

        Assert.Equal(
            (count, count > 0, count > 1), (analysis.Count, analysis.MeanMs is not null, analysis.Cv is not null));
        Assert.True(analysis is { Fit: null, Goodness: null, Laws: [] });
        Assert.Contains("Too few", Assert.Single(analysis.Warnings));
    });

    [Fact]
    public void Equal_intervals_give_no_fit_and_say_why()
    {
        var analysis =
            IntervalAnalysis.Of([.. Enumerable.Range(1, 500).Select(i => 1000 * (0.01 * i - 0.01 * (i - 1)))]);

        Assert.True(analysis is { Fit: null, Skewness: null, RunsP: null, Cv: < 1e-9 });
        Assert.Contains("all equal", Assert.Single(analysis.Warnings));
    }

    [Fact]
    public void A_pause_in_the_recording_is_named_and_fails_the_verdict()
    {
        var analysis = IntervalAnalysis.Of([.. Records.Draw(Records.Afferent(1), 1000, seed: 6), 3.6e6]);

        Assert.False(analysis.Goodness!.Accepted);
        Assert.Contains(analysis.Warnings, warning => warning.Contains("longest interval", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(60)]
    [InlineData(300, Explicit = true)]
    public void Any_record_gives_finite_likelihoods_or_a_warning(int n) => Assert.All(Enumerable.Range(0, n), seed =>
    {
        var random = new Random(seed);
        var (scaleMs, spread) = (Math.Pow(10, random.NextBetween(-3, 6)), Math.Pow(10, random.NextBetween(-5, 1)));
        double[] odd = [0, -1, double.NaN, double.PositiveInfinity, 1e300, 1e-300, 1e9 * scaleMs, 1e-6 * scaleMs];
        var values = Records.Draw(
            draw => scaleMs * Math.Exp(spread * draw.NextGaussian()), 1 + random.Next(seed % 3 == 0 ? 4 : 100), seed);
        double[] intervalsMs = [.. random.GetItems(values, random.Next(150)), .. random.GetItems(odd, random.Next(2))];

        var analysis = IntervalAnalysis.Of(intervalsMs, rankLaws: seed % 5 == 0);

        Assert.True(analysis.Fit is { } fit ? double.IsFinite(fit.LogLikelihood) : analysis.Warnings.Count > 0);
        Assert.All(analysis.Laws, law => Assert.True(double.IsFinite(law.KlBits), law.Name));
    });

    [Fact]
    public void Condensing_keeps_the_first_three_moments_in_far_fewer_points()
    {
        var intervalsMs = Records.Draw(Records.Afferent(3), 5000, seed: 7);
        var points = IntervalSample.Of(intervalsMs).Condensed();

        Assert.InRange(points.ValuesMs.Length, 20, 80);
        foreach (var power in new[] { 1, 2, 3 })
        {
            var moment = intervalsMs.Select(t => Math.Pow(t, power)).Mean();
            Assert.Equal(1, points.Mean(t => Math.Pow(t, power)) / moment, 1e-10);
        }
    }
}
