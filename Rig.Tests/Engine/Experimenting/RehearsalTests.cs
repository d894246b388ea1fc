using Rig.Data.RunFolders;

namespace Rig.Tests.Engine.Experimenting;

public sealed class RehearsalTests : IDisposable
{
    private const string SilentCanal = "kind: canal, like: macaque-regular, axis: [0, 0.7, 0.7], rest: 0";
    private const string SilentOtolith = "like: macaque-irregular, vector: [0.6, 0, 0.8], rest: 0";

    private readonly ScratchFolder _scratch = new();
    private int _rigs;

    [Fact]
    public void A_day_reopened_with_half_the_gain_holds_the_same_fibre_at_half_its_gain()
    {
        Play("kind: nerve, lost_at: 1000", "fibre", "run characterise");

        var runs = Play("kind: nerve, lost_at: 1000, gain: 0.5", "run spontaneous");

        var (before, after) = (runs[0].Truth!, runs[1].Truth!);
        Assert.Equal(0.5 * (double)before["gain_factor"]!, (double)after["gain_factor"]!, 1e-9);
        Assert.True(before.Remove("gain_factor") && after.Remove("gain_factor"));
        Assert.Equal(before.ToJsonString(), after.ToJsonString());
    }

    [Theory]
    [InlineData(SilentCanal, "run spontaneous")]
    [InlineData(SilentCanal, "wobble on", "listen 4", "wobble off", "listen 3", "run spontaneous")]
    [InlineData(SilentCanal, "run characterise", "run spontaneous", "run spontaneous", Explicit = true)]
    [InlineData(SilentOtolith, "run spontaneous", "run characterise", "run spontaneous")]
    [InlineData("vector: [0, 0, 1], f0: 0", "run spontaneous", "run characterise", "run spontaneous", Explicit = true)]
    public void A_fibre_that_is_silent_at_rest_is_not_lost_in_spontaneous(string unit, params string[] orders)
    {
        var runs = Play(unit, ["fibre", .. orders]);

        var asked = orders.Count(order => order.StartsWith("run", StringComparison.Ordinal));
        Assert.Equal(Enumerable.Repeat(RunStatus.Completed, asked), runs.Select(run => run.Status));
    }

    [Theory]
    [InlineData("lost_at: 5", "run spontaneous")]
    [InlineData("lost_at: 2", "listen 5", "run spontaneous")]
    [InlineData("lost_at: 21", "run spontaneous", "listen 5", "run spontaneous")]
    [InlineData("lost_at: 0", "run two-sweeps")]
    [InlineData("lost_at: 0, rest: 0", "run spontaneous", "run characterise")]
    public void A_fibre_that_is_really_lost_ends_its_run_within_eleven_seconds(string unit, params string[] orders)
    {
        var last = Play($"like: macaque-regular, {unit}", ["fibre", .. orders])[^1];

        Assert.Equal("unit_lost", last.Cause);
        Assert.InRange(last.DurationS!.Value, 5, 11);
    }

    public void Dispose() => _scratch.Dispose();

    private List<RunManifest> Play(string unit, params string[] orders)
    {
        using var day = new OpenDay(_scratch.PathOf("day"), _scratch.Write($"{_rigs++}.yaml", $"unit: {{{unit}}}"));
        day.End(orders);
        return day.Runs(1);
    }
}
