namespace Rig.Tests.Models.Synthetic;

/// <summary>Paths that start and turn gently, as a table does.</summary>
internal static class Tours
{
    private const double RampS = 0.25;

    /// <summary>22 s, with both axes at 25 deg/s throughout.</summary>
    public static TiltPath Fast { get; } =
        Rounded(25, (60, 60), (120, 0), (30, -90), (-60, 0), (-120, 60), (-60, 120), (70, -10));

    /// <summary>A sine about level, on either axis or both.</summary>
    public static TiltPath Sine(double pitchDeg, double rollDeg, double hz, double durationS) => new(durationS, timeS =>
    {
        var swing = Math.Sin(2 * Math.PI * hz * timeS);
        return (pitchDeg * swing, rollDeg * swing);
    });

    /// <summary>
    /// Straight lines from level through some poses, with each change of velocity spread over a ramp.
    /// </summary>
    public static TiltPath Rounded(double degPerS, params (double Pitch, double Roll)[] poses)
    {
        var legs = new List<(double StartS, double LengthS, double Pitch, double Roll)>();
        var from = (Pitch: 0.0, Roll: 0.0);
        var endS = 0.0;
        foreach (var to in poses)
        {
            var lengthS = Math.Max(Math.Abs(to.Pitch - from.Pitch), Math.Abs(to.Roll - from.Roll)) / degPerS;
            legs.Add((endS, lengthS, to.Pitch - from.Pitch, to.Roll - from.Roll));
            endS += lengthS;
            from = to;
        }

        return new TiltPath(endS, timeS =>
        {
            var pose = (Pitch: 0.0, Roll: 0.0);
            foreach (var leg in legs)
            {
                var done = (Ramp(timeS - leg.StartS) - Ramp(timeS - leg.StartS - leg.LengthS)) / leg.LengthS;
                pose = (pose.Pitch + done * leg.Pitch, pose.Roll + done * leg.Roll);
            }

            return pose;
        });
    }

    private static double Ramp(double timeS) =>
        timeS <= 0 ? 0 : timeS < RampS ? timeS * timeS / (2 * RampS) : timeS - RampS / 2;
}
