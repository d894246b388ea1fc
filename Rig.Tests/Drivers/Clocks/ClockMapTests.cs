using Rig.Drivers.Clocks;

namespace Rig.Tests.Drivers.Clocks;

public class ClockMapTests
{
    [Fact]
    public void A_device_time_keeps_its_image_while_the_map_learns()
    {
        var (map, random) = (new ClockMap(), new Random(1));
        List<long> imagesUs = [];
        for (var deviceUs = 0L; deviceUs < 3_000_000; deviceUs += 2000)
        {
            map.Observe(deviceUs, (long)(deviceUs * 1.003) + random.Next(4000));
            imagesUs.Add(map.ToRigUs(deviceUs));
        }

        Assert.Equal(imagesUs, imagesUs.Select((_, index) => map.ToRigUs(2000L * index)));
        Assert.All(imagesUs.Zip(imagesUs.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 1900, 2100));
    }

    [Theory]
    [InlineData(1, 3, 2000)]
    [InlineData(30, 40, 20)]
    public void A_spell_of_slow_delivery_does_not_pull_the_map(int fromS, int toS, int lateMs)
    {
        var (errorsUs, _) = Follow(
            60,
            trueS => 2000 * trueS,
            trueS => trueS >= fromS && trueS < toS ? Math.Min(lateMs / 1e3, toS - trueS) : 0);

        Assert.InRange(errorsUs.Max(Math.Abs), 0, 300);
    }

    [Fact]
    public void A_resonator_that_warms_by_a_hundred_ppm_in_five_minutes_is_followed_without_bending_intervals()
    {
        var (errorsUs, map) = Follow(300, trueS => (2000 * trueS) + (trueS * trueS / 6), _ => 0);

        var settledUs = errorsUs[5000..];
        Assert.InRange(errorsUs.Max(Math.Abs), 0, 400);
        Assert.InRange(settledUs.Zip(settledUs.Skip(50), (before, after) => Math.Abs(after - before)).Max(), 0, 5);
        Assert.Equal(2100, map.DriftPpm!.Value, 15.0);
    }

    /// <summary>
    /// Stamps every 2 ms arrive up to 1 ms late. The errors are those of the mapped times after a warm-up.
    /// </summary>
    private static (List<long> ErrorsUs, ClockMap Map) Follow(
        int seconds, Func<double, double> gainedUs, Func<double, double> extraLatencyS)
    {
        var (map, random) = (new ClockMap(), new Random(2));
        List<long> errorsUs = [];
        for (var trueUs = 0L; trueUs < seconds * 1_000_000L; trueUs += 2000)
        {
            var deviceUs = trueUs + (long)gainedUs(trueUs / 1e6);
            map.Observe(deviceUs, trueUs + random.Next(1000) + (long)(1e6 * extraLatencyS(trueUs / 1e6)));
            if (trueUs >= 1_000_000)
            {
                errorsUs.Add(map.ToRigUs(deviceUs) - trueUs);
            }
        }

        return (errorsUs, map);
    }
}
