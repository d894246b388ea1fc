namespace Rig.Tests.Engine.Examples;

/// <summary>
/// A servo that is not what its data sheet says. It looks at its pulse once a frame, and runs there at full speed.
/// </summary>
/// <param name="degPerUs">The data sheet's is 0.09. Negative if it is mounted the other way round.</param>
/// <param name="offsetDeg">Where its horn puts the table at 1500 µs.</param>
internal sealed class HobbyServo(double degPerUs, double offsetDeg)
{
    private const double DegPerMs = 0.4;
    private const double DeadBandUs = 2;
    private const double BowDeg = 0.3;
    private const long FrameUs = 20_000;

    private double? _heldUs;

    /// <summary>With no pulse it stays where it is put.</summary>
    public double AngleDeg { get; set; }

    public double Step(long nowUs, double? pulseUs)
    {
        if (nowUs % FrameUs == 0 && !(Math.Abs(pulseUs - _heldUs ?? double.NaN) < DeadBandUs))
        {
            _heldUs = pulseUs;
        }

        if (_heldUs - 1500 is { } fromMiddleUs)
        {
            var targetDeg = offsetDeg + degPerUs * fromMiddleUs + BowDeg * Math.Pow(fromMiddleUs / 1000, 2);
            AngleDeg += Math.Clamp(targetDeg - AngleDeg, -DegPerMs, DegPerMs);
        }

        return AngleDeg;
    }
}
