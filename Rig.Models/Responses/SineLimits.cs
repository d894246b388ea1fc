namespace Rig.Models.Responses;

/// <summary>Which sines <see cref="ResponseAnalysis"/> can read.</summary>
internal static class SineLimits
{
    /// <summary>The track follows motion this far.</summary>
    public const double MaxHz = 20;

    private const int FewestCycles = 3;

    /// <summary>Anything briefer holds only a handful of spikes, and of the track's steps.</summary>
    private const double ShortestS = 0.5;

    /// <summary>A sine that was meant to be at the limit may be measured a little above it.</summary>
    public static bool IsTooQuick(double hz) => hz > 1.02 * MaxHz;

    /// <summary>Why a sine cannot be read, or only poorly, in words that follow "The sine"; null if it can.</summary>
    /// <param name="amplitude">The peak on the axis that moves most.</param>
    /// <param name="resolution">One count of that axis's sensor, in the same unit; 0 if it is not known.</param>
    public static string? Problem(double hz, double amplitude, int cycles, double resolution) =>
        IsTooQuick(hz) ? $"is above {MaxHz} Hz, so `rig response` will leave it out"
        : Math.Abs(amplitude) < resolution
            ? "swings by less than one count of its sensor, so its measured size and the gain may be wrong"
        : Math.Max(FewestCycles, Math.Ceiling(ShortestS * hz)) is var fewest && cycles < fewest
            ? $"is too brief for `rig response` to measure well; give it {fewest} cycles or more"
        : null;
}
