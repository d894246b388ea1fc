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
        LabRecording.Of(FibreFamily.Named("regular otolith, macaque").Draw(3) with { Path = TiltPath.TwoSweeps(25) });

    private static readonly LabRecording Tour = LabRecording.Of(Regular.Fibre with { Path = Tours.Fast });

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
    [InlineData("clipped pitch", "clipping")]
    [InlineData("paused spikes", "step")]
    [InlineData("paused trace", "step", Explicit = true)]
    public void A_mishap_is_named_and_its_advice_gives_the_vector(string mishap, string cause) => AssertMended(
        mishap switch
        {
            "clipped pitch" => Tour.Clipped(Axis.Pitch, 0.8),
            "paused spikes" => Regular.Paused(atS: 10, forS: 1),
            _ => Regular.Moved(pose => pose, timeS => timeS < 8 ? timeS : timeS < 9.2 ? null : timeS - 1.2),
        },
        cause);

    [Theory(Explicit = true)]
    [InlineData("swapped-axes", "swap", 0.6, 0.64, -0.48, 1)]
    [InlineData("clipped-sweep", "clipping", 0.6, 0.64, -0.48, 1)]
    [InlineData("paused-spikes", "step", -0.719, -0.473, -0.51, 3)]
    public void A_mishap_in_another_programs_files_is_named_and_its_advice_gives_the_vector(
        string name, string cause, double x, double y, double z, double withinDeg) =>
        AssertMended(Case(name), cause, new Vec3(x, y, z), withinDeg);

    [Fact]
    public void Radians_under_a_heading_of_degrees_are_not_called_too_quick() =>
        Assert.DoesNotContain("too quick", AssertMended(Tour.Moved(pose => Math.PI / 180 * pose), "radians"));

    [Fact]
    public void The_flags_for_a_swap_keep_an_axis_that_was_reversed_and_give_the_vector()
    {
        var files = Regular.Moved(pose => new Pose(pose.RollDeg, -pose.PitchDeg));
        var said = ImportWarnings(files, new() { RollFrom = "-roll_deg" });
        Assert.Contains("With --pitch-from=-roll_deg --roll-from=pitch_deg", said);
        Assert.InRange(ErrorDeg(Estimate(files, Advice.Follow(files, said).Flags), Regular.Fibre.Direction), 0, 1.5);
    }

    [Theory]
    [InlineData(0.85, 0, 10, Explicit = true)]
    [InlineData(0.85, 0, 25)]
    [InlineData(1, 10, 25)]
    public void An_encoder_that_is_miscalibrated_or_slips_gets_no_cause_and_no_vector(
        double gain, double slipsAtS, double sweepDegPerS)
    {
        var sound = LabRecording.Of(Regular.Fibre with { Path = TiltPath.TwoSweeps(sweepDegPerS) });
        var trace = sound.Trace.ConvertAll(row =>
            (row.TimeS, row.Pose with { PitchDeg = gain * row.Pose.PitchDeg + (row.TimeS >= slipsAtS ? 20 : 0) }));
        var unit = Estimate(sound with { Trace = trace });
        Assert.Equal((Advice.Unknown, null), (Advice.CauseIn(Warnings(unit)), unit["vector"]));
    }

    [Fact]
    public void Trials_that_no_file_states_are_found_and_stay_left_out_of_the_imported_run()
    {
        var files = Regular.Keeping(timeS => timeS % 3.2 < 2).Write(Scratch.Root);
        Assert.Contains("in 10 spans", Cli.Run(["import", .. files, "--out", Scratch.PathOf("run")]).Error);
        var unit = Cli.Run("estimate", Scratch.PathOf("run"), "--json").Json["units"]![0]!;
        Assert.InRange(ErrorDeg(unit, Regular.Fibre.Direction), 0, 1);
        Assert.Equal("regular", (string?)unit["regularity"]);
    }

    [Fact]
    public void A_unit_whose_spikes_end_early_is_called_lost_or_not_recorded() => Assert.Contains(
        "lost at about 28.0 s, or was not recorded", Warnings(Estimate(Regular.Keeping(timeS => timeS < 28))));

    [Fact]
    public void Small_quick_motion_that_is_sampled_slowly_is_not_called_no_motion()
    {
        var fibre = FibreFamily.Named("regular canal, macaque").Draw(1) with { Direction = new(0, 1, 0) };
        string Said(double deg)
        {
            var files = LabRecording.Of(fibre with { Path = Tours.Sine(deg, 0, hz: 4.3, durationS: 10) });
            return Warnings(Estimate(files with { Trace = [.. files.Trace.Where((_, i) => i % 3 == 0)] }));
        }

        Assert.Contains("too quick for its trace", Said(0.4));
        Assert.Contains("no motion", Said(0));
    }

    [Fact]
    public void A_canals_long_phase_lead_is_not_taken_for_a_shifted_clock()
    {
        var unit = Yaw("estimate", [0.2, 0.6, 1.4, 2.2, 3.4], (hz, _) => new(1, 0.2 * 2 * Math.PI * hz));
        Assert.Equal(("canal", null), ((string?)unit["kind"], Advice.CauseIn(Warnings(unit))));
        var (hz, leadDeg) = ((double)unit["gain_hz"]!, (double)unit["lead_deg"]!);
        Assert.Equal(double.RadiansToDegrees(Math.Atan(0.2 * 2 * Math.PI * hz)), leadDeg, 4.0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false, Explicit = true)]
    public void A_lead_of_20_degrees_at_every_frequency_is_not_taken_for_a_stretched_clock(bool isStepped)
    {
        double[] hz = [0.2, 0.5, 1, 2, 4];
        var unit = Yaw("response", hz, (each, timeS) =>
            isStepped && each != hz[(int)(timeS / 10.001)] ? 0 : System.Numerics.Complex.FromPolarCoordinates(1, 0.35));
        Assert.Null(Advice.CauseIn(Warnings(unit)));
    }

    [Fact]
    public void A_response_names_no_kind_for_a_clipped_sine() => AssertNoKind(
        "clipped: yaw stops at 8° and -8°",
        Turntable("response", 20, timeS => 100 + 31 * double.CosPi(2 * timeS), timeS =>
            Math.Clamp(10 * double.SinPi(2 * timeS), -8, 8)));

    [Fact]
    public void A_response_names_no_kind_for_false_triggers_at_one_moment_of_each_cycle() => AssertNoKind(
        "each 1 Hz cycle has a narrow peak",
        Turntable("response", 20, timeS => timeS % 1 is > 0.3 and < 0.33 ? 250 : 50, timeS =>
            10 * double.SinPi(2 * timeS)));

    [Fact]
    public void Hum_is_named_by_the_intervals_command()
    {
        var random = new Random(1);
        var hum = Scratch.Write("s.csv", Rows("time_s", 1000, i => $"{i / 50.0 + 0.0005 * random.NextDouble():F6}"));
        var unit = Cli.Run("intervals", "--spikes", hum, "--json").Json["units"]![0];
        Assert.Contains("locked to the 50 Hz mains", Warnings(unit));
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

    [Theory]
    [InlineData(5, 2)]
    [InlineData(7, 3, Explicit = true)]
    public void Sound_recordings_get_no_alarm(int firstSeed, int count) =>
        Assert.All(Enumerable.Range(firstSeed, count), seed => Assert.Null(CauseOf(LabRecording.Sound(seed))));

    [Fact]
    public void Spikes_get_no_warning_from_a_long_trace_that_barely_moves_and_has_a_hole()
    {
        var seconds = Enumerable.Range(0, 601).Where(second => second is < 420 or > 425);
        var trace = Lines("time_s,pitch_deg,roll_deg", seconds.Select(second => $"{second},{second / 300.0},0"));
        var spikes = Rows("time_s", 6000, i => $"{(i + 1) / 10.0}");

        Assert.Empty(Recording(spikes, trace).SpikeNotes.Warnings);
    }

    [Fact]
    public void The_librarys_clock_check_gives_the_shift_of_each_unit()
    {
        var late = SpikeTrain.FromTimes(Regular.SpikesS.Select(timeS => timeS + 1.5));
        var verdicts = new ClockCheck(Regular.Track()).Of([SpikeTrain.FromTimes(Regular.SpikesS), late]);
        Assert.Equal(new ClockVerdict(null, Agrees: true), verdicts[0]);
        Assert.Equal(-1.5, verdicts[1].Better!.Value.ShiftS, 0.1);
    }

    [Fact(Explicit = true)]
    public void Real_trains_that_felt_no_motion_are_not_blamed_on_it() => Assert.All(
        SpikeImport.Read(Needs.SharedData("spikes-untuned.csv"), ImportSettings.None).Data,
        unit =>
        {
            // Some have real gaps.
            var slow = LabRecording.Of(Regular.Fibre with { Path = TiltPath.TwoSweeps() });
            var timesS = Times(unit.Data).Select(timeS => timeS - unit.Data.TimeS(0)).Where(timeS => timeS < 80);
            Assert.True(CauseOf(slow with { SpikesS = [.. timesS] }) is null or "trials");
        });

    private static void AssertNoKind(string reason, JsonNode response)
    {
        Assert.Equal("none", (string?)response["kind"]);
        Assert.Contains(reason, (string?)response["reason"]);
    }

    private static LabRecording Case(string name)
    {
        double[] Read(string file, int index) => Column(Needs.SharedData($"../cases/{name}/{file}.csv"), index);
        var (times, pitches, rolls) = (Read("position", 0), Read("position", 1), Read("position", 2));
        return Regular with
        {
            SpikesS = [.. Read("spikes", 0)],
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

    /// <summary>What the import alone says, with no fit after it.</summary>
    private string ImportWarnings(LabRecording recording, ImportSettings settings)
    {
        var files = recording.Write(Scratch.Root);
        return string.Join(' ', RecordingImport.Read(files[1], files[3], settings).Units[0].Warnings);
    }

    private string? CauseOf(LabRecording recording) => Advice.CauseIn(ImportWarnings(recording, ImportSettings.None));

    private JsonNode Estimate(LabRecording files, params string[] flags) =>
        Cli.Run(["estimate", .. files.Write(Scratch.Root), "--json", .. flags]).Json["units"]![0]!;

    /// <summary>A canal fibre on a turntable that plays some sines, each of 15 deg/s, for 50 s.</summary>
    /// <param name="response">To one sine at a time, over the gain of 0.6; 0 while that sine is not played.</param>
    private JsonNode Yaw(string command, double[] hz, Func<double, double, System.Numerics.Complex> response)
    {
        double Sum(double timeS, Func<double, double, double> wave) =>
            hz.Where(each => response(each, timeS) != 0).Sum(each => 15 * wave(each, 2 * Math.PI * each * timeS));
        double RateSps(double timeS) => 100 + 0.6 * Sum(timeS, (each, angle) =>
            response(each, timeS).Magnitude * Math.Cos(angle + response(each, timeS).Phase));
        double YawDeg(double timeS) => Sum(timeS, (each, angle) => Math.Sin(angle) / (2 * Math.PI * each));
        return Turntable(command, 50, RateSps, YawDeg)["units"]![0]!;
    }

    private JsonNode Turntable(string command, int seconds, Func<double, double> rateSps, Func<double, double> yawDeg)
    {
        var unit = new SyntheticUnit(1, default, F0Sps: 1, KSps: 0, N: 1)
        {
            Path = TiltPath.Still(seconds),
            Intervals = IntervalLaws.Exwald(0.08),
            Gain = rateSps,
        };
        var trace = Rows("time_s,yaw_deg", 200 * seconds, i => $"{i / 200.0},{yawDeg(i / 200.0):F4}");
        var spikes = Scratch.Write("spikes.csv", Lines("time_s", unit.SpikeTimesS()));
        var position = Scratch.Write("position.csv", trace);
        return Cli.Run(command, "--spikes", spikes, "--position", position, "--json").Json;
    }
}
