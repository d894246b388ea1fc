using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Models.Recordings;
using Rig.Tests.Models.Synthetic;

namespace Rig.Tests.Data.Importing;

/// <summary>Fibres with real dynamics, from a generator that shares no code with the check.</summary>
public sealed class ClockCheckTests(ITestOutputHelper output)
{
    private static readonly TiltPath[] Paths =
    [
        TiltPath.TwoSweeps(), Tours.Fast, TiltPath.StaticPoses, Tours.Sine(20, 0, 0.5, 40), Tours.Sine(0, 30, 0.1, 60),
        TiltPath.TwoSweeps(25).BackAndForth(100), TiltPath.PitchSweep,
    ];

    [Fact]
    public void Sound_recordings_get_no_word_about_clocks() => Assert.Equal(0, Alarms(Enumerable.Range(0, 14), Sound));

    [Fact(Explicit = true)]
    public void Of_200_sound_recordings_under_2_percent_get_a_word_about_clocks() =>
        Assert.InRange(Alarms(Enumerable.Range(1000, 200), Sound), 0, 3);

    [Theory(Explicit = true)]
    [InlineData(1, 7, 30)]
    [InlineData(1, -7, 28)]
    [InlineData(1, 2, 26)]
    [InlineData(1, 0.7, 16)]
    [InlineData(32 / 30.0, 0, 30)]
    public void Most_wrong_clocks_are_found_from_the_rates_alone(double scale, double shiftS, int leastOf32)
    {
        var found = Alarms(Enumerable.Range(0, 32), seed =>
        {
            var fibre = FibreFamily.All[seed].Draw(seed).AsUnit();
            return (fibre, [.. fibre.SpikeTimesS().Select(timeS => scale * timeS + shiftS).Where(timeS => timeS is > 8 and < 72)]);
        });
        Assert.InRange(found, leastOf32, 32);
    }

    [Fact(Explicit = true)]
    public void Real_trains_that_felt_no_motion_are_not_blamed_on_a_clock()
    {
        var trains = SpikeImport.Read(Needs.SharedData("spikes-untuned.csv"), ImportSettings.None).Data;
        var alarms = Alarms(Enumerable.Range(0, trains.Count), i =>
            (SyntheticUnit.Draw(i), [.. Enumerable.Range(0, trains[i].Data.Count).Select(trains[i].Data.TimeS)]));
        Assert.Equal(0, alarms);
    }

    /// <summary>Every one starts late or ends early. Some have stray spikes, drift, or noise after the fibre is lost.</summary>
    private static (SyntheticUnit Unit, List<double> TimesS) Sound(int seed)
    {
        var (random, path) = (new Random(seed), Paths[seed % Paths.Length]);
        var unit = seed % 10 == 9
            ? UntunedFamily.All[random.Next(UntunedFamily.All.Count)].Draw(seed, path)
            : (FibreFamily.All[random.Next(FibreFamily.All.Count)].Draw(seed) with { Path = path }).AsUnit();
        unit = random.Next(5) switch
        {
            0 => unit with { FalseShare = 0.03, MissedShare = 0.03 },
            1 => unit with { LostAtS = 0.7 * path.DurationS, NoiseSps = 5 },
            2 => unit with { Wander = 0.1 },
            _ => unit,
        };
        var (late, early) = (0.3 * random.NextDouble() * random.Next(2), 0.3 * random.NextDouble());
        return (unit, unit.SpikeTimesS().FindAll(timeS => timeS > late * path.DurationS && timeS < (1 - early) * path.DurationS));
    }

    private int Alarms(IEnumerable<int> seeds, Func<int, (SyntheticUnit Unit, List<double> TimesS)> draw)
    {
        var alarms = 0;
        foreach (var seed in seeds)
        {
            var ((unit, timesS), notes) = (draw(seed), new ImportNotes($"seed {seed}"));
            var track = (unit with { PositionHz = 50, LostAtS = 0, NoiseSps = 0 }).Record().Motion;
            Overlap.Check(new([new("a", SpikeTrain.FromTimes(timesS))], notes), new(track, new ImportNotes("trace")));
            if (notes.Warnings.FirstOrDefault(warning => warning.Contains("clock", StringComparison.Ordinal)) is { } alarm)
            {
                output.WriteLine(alarm);
                alarms++;
            }
        }

        output.WriteLine($"{alarms} alarms");
        return alarms;
    }
}
