namespace Rig.Drivers.Gpio;

/// <param name="Line">On a Raspberry Pi this is the GPIO (BCM) number, not the place on the header.</param>
public sealed record GpioPin(int Line, string Chip = GpioPin.DefaultChip)
{
    public const string DefaultChip = "/dev/gpiochip0";

    public override string ToString() => $"{Chip} line {Line}";
}
