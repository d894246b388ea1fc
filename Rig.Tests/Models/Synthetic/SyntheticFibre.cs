using System.Numerics;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Synthetic;

internal enum SyntheticKind
{
    Otolith,
    Canal,
}

/// <summary>
/// A fibre with dynamics: its stimulus passes through <see cref="Before"/>, <see cref="Transfer"/> and
/// <see cref="After"/>, and is added to the resting rate. It shares no code with the fit or the virtual rig.
/// The head has rested for ever at the path's first pose.
/// </summary>
/// <param name="Direction">An otolith's polarization vector, or a canal's axis by the right hand.</param>
/// <param name="RestSps">The rate with the head level and still.</param>
/// <param name="Transfer">H(s), in spikes/s per g or per deg/s.</param>
internal sealed record SyntheticFibre(
    int Seed, SyntheticKind Kind, Vec3 Direction, double RestSps, double CvStar, Func<Complex, Complex> Transfer)
{
    private const double StepS = 0.005;

    public TiltPath Path { get; init; } = TiltPath.TwoSweeps();

    /// <summary>Bends the stimulus, which is measured from its value with the head level. Zero stays zero.</summary>
    public Func<double, double> Before { get; init; } = stimulus => stimulus;

    /// <summary>Bends the change in rate. Zero stays zero.</summary>
    public Func<double, double> After { get; init; } = changeSps => changeSps;

    /// <summary>Null for gamma intervals whose CV follows their length, by the CV* table.</summary>
    public IntervalLaw? Intervals { get; init; }

    /// <summary>The stimulus with the head level, where gravity points along −z.</summary>
    public double LevelStimulus => Kind == SyntheticKind.Otolith ? -Direction.Z : 0;

    /// <summary>For a small sine about level, in spikes/s per g or per deg/s.</summary>
    public double GainAt(double hz) => Slope(Before) * TransferAt(hz).Magnitude * Slope(After);

    /// <summary>Positive for a lead.</summary>
    public double PhaseDegAt(double hz) => double.RadiansToDegrees(TransferAt(hz).Phase);

    public UnitRecording Record() => AsUnit().Record();

    /// <summary>A unit that fires at this fibre's rate, to which stray spikes or a loss can be added.</summary>
    public SyntheticUnit AsUnit() => new(Seed, Direction, F0Sps: 1, KSps: 0, N: 1)
    {
        Path = Path,
        Intervals = Intervals ?? CvStarIntervals.Gamma(CvStar),
        Gain = RateSps(),
    };

    /// <summary>The true rate, by time.</summary>
    public Func<double, double> RateSps()
    {
        var first = Kind == SyntheticKind.Otolith ? Before(Stimulus(0) - LevelStimulus) : 0;
        var changes = new double[(int)(Path.DurationS / StepS) + 2];
        for (var i = 0; i < changes.Length; i++)
        {
            changes[i] = Before(Stimulus(i * StepS) - LevelStimulus) - first;
        }

        var settledSps = first == 0 ? 0 : first * Transfer(Complex.Zero).Real;
        var responsesSps = LaplaceFilter.Apply(Transfer, changes, StepS);
        return timeS =>
        {
            var index = Math.Clamp((int)(timeS / StepS), 0, responsesSps.Length - 2);
            var responseSps = double.Lerp(responsesSps[index], responsesSps[index + 1], timeS / StepS - index);
            return Math.Max(0, RestSps + After(settledSps + responseSps));
        };
    }

    private static double Slope(Func<double, double> bend) => (bend(1e-4) - bend(-1e-4)) / 2e-4;

    private Complex TransferAt(double hz) => Transfer(new Complex(0, 2 * Math.PI * hz));

    private (double Pitch, double Roll) PoseAt(double timeS) => Path.At(Math.Clamp(timeS, 0, Path.DurationS));

    private double Stimulus(double timeS)
    {
        var (pitchDeg, rollDeg) = PoseAt(timeS);
        var (sinR, cosR) = Math.SinCos(double.DegreesToRadians(rollDeg));
        if (Kind == SyntheticKind.Otolith)
        {
            var (sinP, cosP) = Math.SinCos(double.DegreesToRadians(pitchDeg));
            return Direction.X * sinP + (Direction.Y * sinR - Direction.Z * cosR) * cosP;
        }

        var earlier = PoseAt(timeS - StepS / 2);
        var later = PoseAt(timeS + StepS / 2);
        var pitchDegPerS = (later.Pitch - earlier.Pitch) / StepS;
        var rollDegPerS = (later.Roll - earlier.Roll) / StepS;
        return -Direction.X * rollDegPerS + (Direction.Y * cosR + Direction.Z * sinR) * pitchDegPerS;
    }
}
