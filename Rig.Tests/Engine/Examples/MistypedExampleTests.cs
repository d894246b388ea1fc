namespace Rig.Tests.Engine.Examples;

public sealed class MistypedExampleTests
{
    [Theory]
    [InlineData("pwm-servos", "roll: {channel: 1, pulse", "roll: {channel: 0, pulse", "two servos are on channel 0")]
    [InlineData("raspberry-pi", "pin: 27", "pin: 17", "both on line 17")]
    [InlineData("harp-behavior", "input: 3", "input: DI3", "input must be a whole number, but it is 'DI3'")]
    public void A_slip_in_the_wiring_is_found_without_the_hardware(
        string name, string right, string wrong, string cause)
    {
        using var scratch = new ScratchFolder();
        Assert.Equal(0, Cli.Run("init", scratch.PathOf("examples")).ExitCode);
        var example = File.ReadAllText(scratch.PathOf($"examples/rigs/{name}.yaml"));

        var result = Cli.Run("check", "step", "--rig", scratch.Write("r.yaml", example.Replace(right, wrong)));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("r.yaml, line", result.Error);
        Assert.Contains(cause, result.Error);
    }
}
