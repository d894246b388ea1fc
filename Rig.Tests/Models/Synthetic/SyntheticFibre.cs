using System.Numerics;
using MathNet.Numerics.Random;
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

    /// <summary>If set, this fires the spikes in place of <see cref="Intervals"/>.</summary>
    public LeakyIntegrator? Membrane { get; init; }

    /// <summary>Null for a fibre that is tuned in one dimension.</summary>
    public SecondAxis? SecondAxis { get; init; }

    /// <summary>The stimulus with the head level, where gravity points along −z.</summary>
    public double LevelStimulus => Kind == SyntheticKind.Otolith ? -Direction.Z : 0;

    /// <summary>A unit with this fibre's path and intervals, whose rate is its gain.</summary>
    private SyntheticUnit Plain =>
        new(Seed, Direction, F0Sps: 1, KSps: 0, N: 1)
        {
            Path = Path,
            Intervals = Intervals ?? CvStarIntervals.Gamma(CvStar),
        };

    /// <summary>For a small sine about level, in spikes/s per g or per deg/s.</summary>
    public double GainAt(double hz) => Slope(Before) * TransferAt(hz).Magnitude * Slope(After);

    /// <summary>Positive for a lead.</summary>
    public double PhaseDegAt(double hz) => double.RadiansToDegrees(TransferAt(hz).Phase);

    public UnitRecording Record() => Membrane is null
        ? AsUnit().Record()
        : new(SpikeTrain.FromTimes(SpikeTimesS(Stimulus, Path.DurationS, StepS)), Plain.Track(), []);

    /// <summary>The spikes under any stimulus: force in g, or angular velocity in deg/s, by time.</summary>
    public List<double> SpikeTimesS(Func<double, Vec3> stimulus, double durationS, double stepS)
    {
        var driveSps = DriveSps(stimulus, durationS, stepS);
        var cv = CvStarIntervals.Cv(CvStar, RestSps);
        return Membrane?.Fire(driveSps, RestSps, cv, durationS, new MersenneTwister(Seed, threadSafe: false))
            ?? (Plain with { Path = TiltPath.Still(durationS), Gain = driveSps, StepS = stepS }).SpikeTimesS();
    }

    /// <summary>A unit that fires at this fibre's rate, to which stray spikes or a loss can be added.</summary>
    public SyntheticUnit AsUnit() => Plain with { Gain = RateSps() };

    /// <summary>The true rate, by time.</summary>
    public Func<double, double> RateSps()
    {
        var driveSps = DriveSps(Stimulus, Path.DurationS, StepS);
        return timeS => Math.Max(0, driveSps(timeS));
    }

    private static double Slope(Func<double, double> bend) => (bend(1e-4) - bend(-1e-4)) / 2e-4;

    /// <summary>The rate before it is cut off at zero, by time.</summary>
    private Func<double, double> DriveSps(Func<double, Vec3> stimulus, double durationS, double stepS)
    {
        var stimuli = Enumerable.Range(0, (int)(durationS / stepS) + 2).Select(i => stimulus(i * stepS)).ToArray();
        var across =
            SecondAxis?.Shifted(Array.ConvertAll(stimuli, each => SecondAxis.Direction.Dot(each - stimuli[0])), stepS);
        var bent =
            stimuli.Select((each, i) => Before(Direction.Dot(each) + (across?[i] ?? 0) - LevelStimulus)).ToList();
        var first = Kind == SyntheticKind.Otolith ? bent[0] : 0;
        var settledSps = first == 0 ? 0 : first * Transfer(Complex.Zero).Real;
        var responsesSps = LaplaceFilter.Apply(Transfer, [.. bent.Select(each => each - first)], stepS);
        return timeS =>
        {
            var index = Math.Clamp((int)(timeS / stepS), 0, responsesSps.Length - 2);
            var responseSps = double.Lerp(responsesSps[index], responsesSps[index + 1], timeS / stepS - index);
            return RestSps + After(settledSps + responseSps);
        };
    }

    private Complex TransferAt(double hz) => Transfer(new Complex(0, 2 * Math.PI * hz));

    private (double Pitch, double Roll) PoseAt(double timeS) => Path.At(Math.Clamp(timeS, 0, Path.DurationS));

    private Vec3 Stimulus(double timeS)
    {
        var (pitchDeg, rollDeg) = PoseAt(timeS);
        var (sinR, cosR) = Math.SinCos(double.DegreesToRadians(rollDeg));
        if (Kind == SyntheticKind.Otolith)
        {
            var (sinP, cosP) = Math.SinCos(double.DegreesToRadians(pitchDeg));
            return new Vec3(sinP, sinR * cosP, -cosR * cosP);
        }

        var earlier = PoseAt(timeS - StepS / 2);
        var later = PoseAt(timeS + StepS / 2);
        var pitchDegPerS = (later.Pitch - earlier.Pitch) / StepS;
        var rollDegPerS = (later.Roll - earlier.Roll) / StepS;
        return new Vec3(-rollDegPerS, cosR * pitchDegPerS, sinR * pitchDegPerS);
    }
}
