using Rig.Models.Geometry;

namespace Rig.Engine.Reproducing.Common;

/// <summary>
/// One of the four sines that tell a tilt from a translation. Each part alone gives 0.2 g between the ears.
/// </summary>
/// <param name="Key">For file names.</param>
internal sealed record TiltOrTranslation(string Key, string Name, Pose Amplitude)
{
    public const double Hz = 0.5;
    public const double PeakG = 0.2;
    public const double RollDeg = 11.5;

    public static TiltOrTranslation Translation { get; } = new("translation", "Translation", new Pose(0, 0, SledM(Hz)));

    public static TiltOrTranslation Tilt { get; } = new("tilt", "Roll tilt", new Pose(0, RollDeg));

    public static TiltOrTranslation[] All { get; } =
    [
        Translation,
        Tilt,
        new("doubled", "Both, forces adding", new Pose(0, RollDeg, SledM(Hz))),
        new("cancelled", "Both, forces cancelling", new Pose(0, -RollDeg, SledM(Hz))),
    ];

    public bool Translates => Amplitude.SledM != 0;

    /// <summary>The travel that gives <see cref="PeakG"/>.</summary>
    public static double SledM(double hz) => PeakG * Kinematics.GravityMPerS2 / Math.Pow(2 * Math.PI * hz, 2);
}
