using Rig.Models.Discriminating;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Models.Discriminating;

public sealed class SpikeDiscriminatorTests
{
    private const double Seconds = 8;

    private static IEnumerable<SyntheticTrace> Traces =>
        Enumerable.Range(1, 6).Select(seed => SyntheticTrace.Draw(seed, Seconds));

    [Fact]
    public void With_no_setting_a_fibre_of_ten_noise_sd_is_found_through_hum_and_its_snr_is_told()
    {
        foreach (var trace in Traces)
        {
            var found = trace.Discriminate();
            AssertScore(trace, found, leastFound: 0.99, mostFalse: 0.01);
            var evidence = WaveformEvidence.Of(found.Slices)!;
            Assert.InRange(evidence.Snr, 7.5, trace.IsNoiseInBand ? 12 : 20);
            Assert.InRange(evidence.MissedFraction + evidence.FalseFraction, 0, 0.01);
            Assert.Null(evidence.ReplacedAtS);
            Assert.Equal(found.SpikesS.Count, found.Slices.Sum(slice => slice.Spikes));
        }
    }

    [Fact]
    public void A_height_that_changes_by_a_third_is_followed_and_is_no_change_of_cell()
    {
        foreach (var trace in Traces.Select(trace => trace.WithSwingingHeight()))
        {
            var found = trace.Discriminate();
            AssertScore(trace, found, leastFound: 0.98, mostFalse: 0.01);
            Assert.Null(WaveformEvidence.Of(found.Slices)!.ReplacedAtS);
        }
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    public void A_neighbour_of_half_the_height_is_left_out(double timesTheRate)
    {
        foreach (var trace in Traces.Select(trace => trace.WithNeighbour(timesTheRate)))
        {
            AssertScore(trace, trace.Discriminate(), leastFound: 0.92, mostFalse: 0.04);
        }
    }

    [Fact]
    public void A_neighbour_does_not_take_over_while_a_tilt_silences_the_fibre()
    {
        foreach (var trace in Traces.Take(3).Select(trace => Silenced(trace.WithNeighbour(1.5), 2, 6.5)))
        {
            AssertScore(trace, trace.Discriminate(), leastFound: 0.92, mostFalse: 0.04);
        }
    }

    [Fact]
    public void In_a_file_the_largest_unit_is_found_even_if_only_its_neighbour_fires_at_first()
    {
        foreach (var trace in Traces.Take(3).Select(trace => Silenced(trace.WithNeighbour(1), 0, 3)))
        {
            var louder = trace with { Cells = [.. trace.Cells.Select(c => c with { Height = t => 2 * c.Height(t) })] };
            AssertScore(louder, Stored(louder), leastFound: 0.97, mostFalse: 0.01);
        }
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(1)]
    [InlineData(-1.6)]
    public void When_another_cell_takes_the_fibres_place_the_waveforms_say_when(double timesTheHeight)
    {
        const double ChangeS = 4.2;
        foreach (var trace in Traces.Take(3).Select(trace => Silenced(trace, ChangeS, Seconds)))
        {
            var (fibre, laterS) = (trace.Cells[0], SyntheticTrace.Train(new Random(1), 70, Seconds));
            var found = Stored(trace.With(new(
                Array.FindAll(laterS, timeS => timeS > ChangeS),
                timeS => timesTheHeight * fibre.Height(timeS),
                fibre.Shape == 1 ? 2 : 1)));
            var replacedAtS = WaveformEvidence.Of(found.Slices)!.ReplacedAtS;
            Assert.InRange(replacedAtS ?? 0, ChangeS - 0.8, ChangeS + 0.3);
            Assert.InRange(SyntheticTrace.Score(fibre.TimesS, found.SpikesS).Found, 0.99, 1);
        }
    }

    [Theory]
    [InlineData(100.1)]
    [InlineData(119.9)]
    public void Pulses_from_the_mains_are_no_unit_and_do_not_hide_a_smaller_fibre(double pulsesHz)
    {
        var trace = SyntheticTrace.Draw(3, Seconds) with { MainsHz = pulsesHz / 2 };
        var buzz = new TraceCell([.. Enumerable.Range(1, 790).Select(i => i / pulsesHz)], _ => 14, 1);

        Assert.Empty((trace with { Cells = [buzz] }).Discriminate().SpikesS);
        AssertScore(trace, trace.With(buzz).Discriminate(), leastFound: 0.99, mostFalse: 0.05);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(60)]
    [InlineData(100)]
    [InlineData(120)]
    public void A_very_regular_fibre_at_the_rate_of_the_mains_is_not_taken_for_buzz(double rateSps)
    {
        var trace = SyntheticTrace.Draw(5, Seconds).WithFibre(
            fibre => fibre with { TimesS = SyntheticTrace.Train(new Random(2), rateSps, Seconds, 0, cv: 0.02) });

        AssertScore(trace, trace.Discriminate(), leastFound: 0.99, mostFalse: 0.01);
    }

    [Fact]
    public void Noise_and_hum_alone_give_no_unit_and_do_not_delay_the_settled_time()
    {
        foreach (var trace in Traces.Take(3))
        {
            var (discriminator, found) = (new SpikeDiscriminator(trace.SampleHz), new Discriminated());
            discriminator.Add((trace with { Cells = [] }).Samples(), found);

            Assert.Empty(found.SpikesS);
            Assert.Null(discriminator.View().Window);
            Assert.InRange(discriminator.SettledS, Seconds - 0.04, Seconds);
        }
    }

    [Fact]
    public void A_window_takes_the_smaller_of_two_cells_through_hum()
    {
        var large = SyntheticTrace.Draw(2, Seconds).WithFibre(fibre => fibre with { Height = _ => -30, Shape = 0 });
        var small = new TraceCell(SyntheticTrace.Train(new Random(4), 40, Seconds), _ => -12, 0);

        var found = large.With(small).Discriminate(SpikeWindow.Between(-1800, -700));

        var (share, wrong) = SyntheticTrace.Score(small.TimesS, found.SpikesS);
        Assert.InRange(share, 0.8, 1);
        Assert.InRange(wrong, 0, 0.03);
    }

    [Fact]
    public void Blocks_of_any_size_give_the_same_spikes_and_none_comes_before_the_settled_time()
    {
        var trace = SyntheticTrace.Draw(7, 3).WithNeighbour(1);
        var (samples, random) = (trace.Samples(), new Random(1));
        var (discriminator, found) = (new SpikeDiscriminator(trace.SampleHz), new Discriminated());
        for (var at = 0; at < samples.Length;)
        {
            var (settledS, before) = (discriminator.SettledS, found.SpikesS.Count);
            var length = Math.Min(samples.Length - at, random.Next(2) == 0 ? random.Next(3) : random.Next(3000));
            discriminator.Add(samples.AsSpan(at, length), found);
            at += length;
            Assert.All(found.SpikesS.Skip(before), timeS => Assert.True(timeS >= settledS));
        }

        discriminator.Finish(found);
        Assert.Equal(trace.Discriminate().SpikesS, found.SpikesS);
    }

    [Fact]
    public void After_lost_samples_or_values_that_are_no_number_the_spikes_keep_their_times()
    {
        var trace = SyntheticTrace.Draw(8, 4);
        var (samples, hz) = (trace.Samples(), trace.SampleHz);
        (samples[hz], samples[hz + 1], samples[3 * hz]) = (float.NaN, float.PositiveInfinity, float.MaxValue);
        var (discriminator, found) = (new SpikeDiscriminator(hz), new Discriminated());

        discriminator.Add(samples.AsSpan(0, 2 * hz), found);
        discriminator.Skip(hz / 2 + 7, found);
        discriminator.Add(samples.AsSpan(2 * hz + hz / 2 + 7), found);
        discriminator.Finish(found);

        AssertScore(Silenced(trace, 2, 2.5), found, leastFound: 0.98, mostFalse: 0.01);
        Assert.DoesNotContain(found.Slices, slice => slice.StartS < 2.4 && slice.EndS > 2.1);
    }

    [Fact]
    public void The_spikes_that_a_large_neighbour_hides_are_counted_as_missed()
    {
        var fibre = new TraceCell(SyntheticTrace.Train(new Random(1), 70, 20), _ => -14, Shape: 0);
        var trace = new SyntheticTrace(1, 20_000, 20, [fibre]).WithNeighbour(1, heightShare: 0.7);

        var found = trace.Discriminate();

        var missed = 1 - SyntheticTrace.Score(fibre.TimesS, found.SpikesS).Found;
        Assert.InRange(missed, 0.02, 0.1);
        Assert.InRange(WaveformEvidence.Of(found.Slices)!.MissedFraction, missed / 2, 2 * missed);
    }

    [Fact]
    public void A_search_for_buzz_that_starts_again_with_a_longer_period_reads_nothing_beyond_the_trace()
    {
        // The mains runs half a percent fast, and short hops make each cycle end near the trace's end.
        const int Period = 1910, Hop = 4, Length = 4800;
        var buzz = new MainsBuzz(nominalSamples: 1920);
        float[] hum = [.. Enumerable.Range(0, Period + Length).Select(i => float.SinPi(2f * i / Period))];
        for (var first = 0; first < 1000 * Period; first += Hop)
        {
            buzz.Learn(hum.AsSpan(first % Period, Length), first, isInUse: false);
        }

        Assert.InRange(buzz.Misfit, 0, 0.3);
    }

    private static SyntheticTrace Silenced(SyntheticTrace trace, double fromS, double toS) => trace.WithFibre(
        fibre => fibre with { TimesS = Array.FindAll(fibre.TimesS, timeS => timeS < fromS || timeS > toS) });

    private static Discriminated Stored(SyntheticTrace trace)
    {
        var samples = trace.Samples();
        return WholeTrace.Discriminate(trace.SampleHz, null, (by, into) => by.Add(samples, into)).Found;
    }

    private static void AssertScore(SyntheticTrace trace, Discriminated found, double leastFound, double mostFalse)
    {
        var (share, wrong) = SyntheticTrace.Score(trace.Cells[0].TimesS, found.SpikesS);
        Assert.True(share >= leastFound && wrong <= mostFalse, $"{trace.Seed}: {share:P1} found, {wrong:P1} false");
    }
}
