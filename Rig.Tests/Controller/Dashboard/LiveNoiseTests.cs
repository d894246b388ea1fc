using Rig.Controller.Dashboard;
using Rig.Data.Figures;
using Rig.Engine.Live;
using Rig.Models.Geometry;
using Rig.Models.Motion;
using Rig.Models.Recordings;
using Rig.Tests.Models.Responses;

namespace Rig.Tests.Controller.Dashboard;

public class LiveNoiseTests
{
    private static readonly HandMadeNoise Noise = new(20, 20, 10);

    [Theory]
    [InlineData(1.5, null)]
    [InlineData(5, "last 4 s")]
    [InlineData(21.5, "last 20 s")]
    [InlineData(301, "last 30 s")]
    public void A_running_noise_step_is_drawn_from_no_more_than_its_last_30_s(double seconds, string? legend)
    {
        var step = new StepSpan(1, StepKind.Noise, null, true, 0, double.PositiveInfinity, Pose.Level, Pose.Level)
        {
            Noise = new NoiseShape(new Pose { YawDeg = 20 }, 0.1, 20, Seconds: 10, Times: 100, Seed: 1, EaseS: 1),
        };
        var recording = new UnitRecording(
            SpikeTrain.FromTimes(HandMade.Spikes(seconds, t => 100 + Noise.At(t - 1), cv: 0.2)),
            HandMade.Track(seconds, t => new Pose { YawDeg = Noise.Integral(t - 1) }),
            [step]);
        var failures = new LiveFeed().Failures;

        var figures = LiveFigures.Draw(new FittedUnit(recording, null), Pose.Level, simulated: true, failures);

        Assert.Null(failures.Take());
        Assert.Contains(legend ?? "Not known", (string)figures["dynamics"]!);
        Assert.Equal(legend is not null, ((string)figures["polar"]!).Contains("bits/s"));
    }
}
