using System.Text.Json.Nodes;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Models.Aligning;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;
using Rig.Tests.Models.Synthetic;
using static Rig.Tests.Data.Importing.Example;

namespace Rig.Tests.Data.Importing;

/// <summary>A cause is named only if it is true, and following the advice gives the true vector.</summary>
public sealed class DiagnosisTests : ImportTestBase
{
    private static readonly LabRecording Regular =
        LabRecording.Of(FibreFamily.Named("regular otolith, macaque").Draw(3));

    [Theory]
    [InlineData(470_132)]
    [InlineData(470_231)]
    public void An_otolith_whose_rate_wanders_under_small_tilts_is_still_an_otolith(int seed)
    {
        var sound = LabRecording.Sound(seed);

        var estimate = VectorEstimator.Estimate(new(SpikeTrain.FromTimes(sound.SpikesS), sound.Track(), []));

        Assert.Equal(FibreKind.Otolith, estimate.Kind);
    }

    [Theory]
    [InlineData("swapped-axes", "swap", 0.6, 0.64, -0.48, 1)]
    [InlineData("clipped-sweep", "clipping", 0.6, 0.64, -0.48, 1)]
    [InlineData("paused-spikes", "step", -0.719, -0.473, -0.51, 3)]
    public void A_mishap_is_named_and_its_advice_gives_the_vector(
        string name, string cause, double x, double y, double z, double withinDeg) =>
        AssertMended(Case(name), cause, new Vec3(x, y, z), withinDeg);

    [Fact]
    public void A_trace_that_was_paused_is_told_from_spikes_that_were() => AssertMended(
        Regular.Moved(pose => pose, timeS => timeS < 20 ? timeS : timeS < 23 ? null : timeS - 3), "step");

    [Fact]
    public void Radians_under_a_heading_of_degrees_are_not_called_too_quick()
    {
        var tour = LabRecording.Of(Regular.Fibre with { Path = Tours.Fast });
        Assert.DoesNotContain("too quick", AssertMended(tour.Moved(pose => Math.PI / 180 * pose), "radians"));
    }

    [Fact]
    public void The_flags_for_a_swap_keep_an_axis_that_was_reversed()
    {
        var files = Regular.Moved(pose => new Pose(pose.RollDeg, -pose.PitchDeg));
        var said = Warnings(Estimate(files, "--roll-from=-roll_deg"));
        Assert.Contains("With --pitch-from=-roll_deg --roll-from=pitch_deg", said);
    }

    [Theory]
    [InlineData(0.85, 0)]
    [InlineData(1, 25)]
    public void An_encoder_that_is_miscalibrated_or_slips_gets_no_cause_and_no_vector(double gain, double slipsAtS)
    {
        var trace = Regular.Trace.ConvertAll(row =>
            (row.TimeS, row.Pose with { PitchDeg = gain * row.Pose.PitchDeg + (row.TimeS >= slipsAtS ? 20 : 0) }));
        var unit = Estimate(Regular with { Trace = trace });
        Assert.Equal((Advice.Unknown, null), (Advice.CauseIn(Warnings(unit)), unit["vector"]));
    }

    [Theory]
    [InlineData("trials-only")]
    [InlineData("obs-ends-early")]
    public void A_unit_that_was_kept_only_in_trials_is_regular_and_is_not_lost(string name)
    {
        var file = Repository.Fixture($"cases/{name}/a.nwb");
        var unit = Cli.Run("estimate", "--spikes", file, "--position", file, "--json").Json["units"]![0]!;
        Assert.InRange(ErrorDeg(unit), 0, 1);
        Assert.Equal(65, (double)unit["rest_sps"]!, 1.5);
        Assert.InRange((double)unit["cv"]!, 0.03, 0.06);
        Assert.DoesNotContain("lost", Warnings(unit));
    }

    [Fact]
    public void Trials_that_no_file_states_are_found_and_stay_left_out_of_the_imported_run()
    {
        var files = Regular.Keeping(timeS => timeS % 8 < 5).Write(Scratch.Root);
        Assert.Contains("in 10 spans", Cli.Run(["import", .. files, "--out", Scratch.PathOf("run")]).Error);
        var unit = Cli.Run("estimate", Scratch.PathOf("run"), "--json").Json["units"]![0]!;
        Assert.InRange(ErrorDeg(unit, Regular.Fibre.Direction), 0, 1);
        Assert.Equal("regular", (string?)unit["regularity"]);
    }

    [Fact]
    public void Spikes_that_end_early_may_have_been_lost_or_not_recorded() => Assert.Contains(
        "lost at about 70.0 s, or was not recorded", Warnings(Estimate(Regular.Keeping(timeS => timeS < 70))));

    [Fact]
    public void Small_quick_motion_that_is_sampled_slowly_is_not_called_none()
    {
        var fibre = FibreFamily.Named("regular canal, macaque").Draw(1) with { Direction = new(0, 1, 0) };
        string Said(double deg)
        {
            var files = LabRecording.Of(fibre with { Path = Tours.Sine(deg, 0, hz: 4.3, durationS: 30) });
            return Warnings(Estimate(files with { Trace = [.. files.Trace.Where((_, i) => i % 3 == 0)] }));
        }

        Assert.Contains("too quick for its trace", Said(0.4));
        Assert.Contains("no motion", Said(0));
    }

    [Fact]
    public void A_long_lead_is_no_shift()
    {
        var unit = Yaw("estimate", [0.2, 0.6, 1.4, 2.2, 3.4], (hz, _) => new(1, 0.2 * 2 * Math.PI * hz));
        Assert.Equal(("canal", null), ((string?)unit["kind"], Advice.CauseIn(Warnings(unit))));
        var (hz, leadDeg) = ((double)unit["gain_hz"]!, (double)unit["lead_deg"]!);
        Assert.Equal(double.RadiansToDegrees(Math.Atan(0.2 * 2 * Math.PI * hz)), leadDeg, 4.0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_lead_of_20_degrees_at_every_frequency_is_no_stretch(bool isStepped)
    {
        double[] hz = [0.2, 0.5, 1, 2, 4];
        var unit = Yaw("response", hz, (each, timeS) =>
            isStepped && each != hz[(int)(timeS / 10.001)] ? 0 : System.Numerics.Complex.FromPolarCoordinates(1, 0.35));
        Assert.Null(Advice.CauseIn(Warnings(unit)));
    }

    [Theory]
    [InlineData("clipped-sine", "clipped: yaw stops at 8° and -8°")]
    [InlineData("motion-artefact", "each 1 Hz cycle has a narrow peak")]
    public void A_response_names_no_kind_for_a_clipped_trace_or_an_artefact(string name, string said)
    {
        var spikes = Repository.Fixture($"cases/{name}/spikes.csv");
        var position = Repository.Fixture($"cases/{name}/position.csv");
        var response = Cli.Run("response", "--spikes", spikes, "--position", position, "--json").Json;
        Assert.Equal("none", (string?)response["kind"]);
        Assert.Contains(said, (string?)response["reason"]);
    }

    [Fact]
    public void Hum_is_named_in_its_intervals()
    {
        var result = Cli.Run("intervals", "--spikes", Repository.Fixture("cases/mains-hum/spikes.csv"), "--json");
        Assert.Contains("locked to the 50 Hz mains", Warnings(result.Json["units"]![0]));
    }

    [Theory]
    [InlineData("hum that drifts and misses cycles", "locked to the 60 Hz mains")]
    [InlineData("a fibre and hum", "% of the spikes are locked to the 60 Hz mains")]
    [InlineData("a very regular fibre at 60 spikes/s", null)]
    [InlineData("times rounded to 10 ms", null)]
    public void Only_spikes_that_keep_their_phase_are_called_hum(string train, string? said)
    {
        var (random, sumS) = (new Random(1), 0.0);
        double Jitter() => random.NextDouble() - 0.5;
        var hum = Enumerable.Range(1, 1800).Where(_ => random.Next(3) > 0)
            .Select(i => i / 60.03 + 0.004 * Math.Sin(i / 400.0) + 0.001 * Jitter()).ToList();
        var fibre = Enumerable.Range(1, 1800).Select(_ => sumS += (1 + 0.06 * Jitter()) / 60).ToList();
        var timesS = train switch
        {
            "hum that drifts and misses cycles" => hum,
            "a fibre and hum" => hum.Concat(fibre.Select(timeS => timeS / 1.4)).Where(timeS => timeS < 21).Order(),
            "times rounded to 10 ms" => fibre.Select(timeS => Math.Round(1.37 * timeS, 2)),
            _ => fibre,
        };
        var warnings = RecordingImport.Read(Scratch.Write("s.csv", Lines("time_s", timesS)), null, ImportSettings.None)
            .Units[0].Warnings.Where(warning => warning.Contains("mains"));
        Assert.Equal(said is null ? [] : [true], warnings.Select(warning => warning.Contains(said ?? "")));
    }

    [Fact]
    public void Sound_recordings_get_no_alarm() =>
        Assert.All(Enumerable.Range(5, 5), seed => Assert.Null(CauseOf(LabRecording.Sound(seed))));

    [Fact]
    public void A_long_trace_that_only_creeps_and_has_a_hole_is_passed()
    {
        var seconds = Enumerable.Range(0, 601).Where(second => second is < 420 or > 425);
        var trace = Lines("time_s,pitch_deg,roll_deg", seconds.Select(second => $"{second},{second / 300.0},0"));
        var spikes = Rows("time_s", 6000, i => $"{(i + 1) / 10.0}");

        Assert.Empty(Recording(spikes, trace).SpikeNotes.Warnings);
    }

    [Fact]
    public void The_librarys_clock_check_gives_the_shift_of_each_unit()
    {
        var late = SpikeTrain.FromTimes(Regular.SpikesS.Select(timeS => timeS + 3));
        var verdicts = new ClockCheck(Regular.Track()).Of([SpikeTrain.FromTimes(Regular.SpikesS), late]);
        Assert.Equal(new ClockVerdict(null, Agrees: true), verdicts[0]);
        Assert.Equal(-3, verdicts[1].Better!.Value.ShiftS, 0.1);
    }

    [Fact(Explicit = true)]
    public void Real_trains_that_felt_no_motion_are_not_blamed_on_it() => Assert.All(
        SpikeImport.Read(Needs.SharedData("spikes-untuned.csv"), ImportSettings.None).Data,
        unit =>
        {
            // Some have real gaps.
            var timesS = Times(unit.Data).Select(timeS => timeS - unit.Data.TimeS(0)).Where(timeS => timeS < 80);
            Assert.True(CauseOf(Regular with { SpikesS = [.. timesS] }) is null or "trials");
        });

    private static LabRecording Case(string name)
    {
        var trace = $"{name}/position.csv";
        var (times, pitches, rolls) = (Column(trace, 0), Column(trace, 1), Column(trace, 2));
        return Regular with
        {
            SpikesS = [.. Column($"{name}/spikes.csv", 0)],
            Trace = [.. times.Select((timeS, i) => (timeS, new Pose(pitches[i], rolls[i])))],
        };
    }

    /// <summary>Returns what was said of the spoilt files.</summary>
    private string AssertMended(LabRecording spoilt, string cause, Vec3? truth = null, double withinDeg = 1.5)
    {
        var unit = Estimate(spoilt);
        Assert.Equal((cause, null), (Advice.CauseIn(Warnings(unit)), unit["vector"]));

        var (files, flags) = Advice.Follow(spoilt, Warnings(unit));
        var mended = Estimate(files, flags);
        Assert.InRange(ErrorDeg(mended, truth ?? spoilt.Fibre.Direction), 0, withinDeg);
        Assert.DoesNotContain("lost", Warnings(mended));
        return Warnings(unit);
    }

    /// <summary>What the import alone names, with no fit after it.</summary>
    private string? CauseOf(LabRecording recording)
    {
        var files = recording.Write(Scratch.Root);
        var warnings = RecordingImport.Read(files[1], files[3], ImportSettings.None).Units[0].Warnings;
        return Advice.CauseIn(string.Join(' ', warnings));
    }

    private JsonNode Estimate(LabRecording files, params string[] flags) =>
        Cli.Run(["estimate", .. files.Write(Scratch.Root), "--json", .. flags]).Json["units"]![0]!;

    /// <summary>A canal fibre on a turntable that plays some sines, each of 15 deg/s, for 50 s.</summary>
    /// <param name="response">To one sine at a time, over the gain of 0.6; 0 while that sine is not played.</param>
    private JsonNode Yaw(string command, double[] hz, Func<double, double, System.Numerics.Complex> response)
    {
        double Sum(double timeS, Func<double, double, double> wave) =>
            hz.Where(each => response(each, timeS) != 0).Sum(each => 15 * wave(each, 2 * Math.PI * each * timeS));
        var unit = new SyntheticUnit(1, default, F0Sps: 1, KSps: 0, N: 1)
        {
            Path = TiltPath.Still(50),
            Intervals = IntervalLaws.Exwald(0.08),
            Gain = timeS => 100 + 0.6 * Sum(timeS, (each, angle) =>
                response(each, timeS).Magnitude * Math.Cos(angle + response(each, timeS).Phase)),
        };
        var trace = Rows("time_s,yaw_deg", 10_000, i =>
            $"{i / 200.0},{Sum(i / 200.0, (each, angle) => Math.Sin(angle) / (2 * Math.PI * each)):F4}");
        var spikes = Scratch.Write("spikes.csv", Lines("time_s", unit.SpikeTimesS()));
        var position = Scratch.Write("position.csv", trace);
        return Cli.Run(command, "--spikes", spikes, "--position", position, "--json").Json["units"]![0]!;
    }
}
