using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Synthetic;

/// <summary>
/// A level table with one quick axis: a turntable for a canal fibre, or a sled for an otolith fibre. It rests, and then
/// plays sums of sines.
/// </summary>
internal sealed record QuickTable(IReadOnlyList<QuickTable.Wave> Waves)
{
    private const double RestS = 10;
    private const double RampS = 0.5;
    private const double FineS = 0.001;
    private const double GravityMPerS2 = 9.80665;

    /// <summary>The turntable's RMS speed in deg/s, and the sled's RMS acceleration in g.</summary>
    private const double RmsDegPerS = 20, RmsG = 0.1;

    public double SampleHz { get; init; } = 1000;

    /// <summary>The step of the turntable's encoder, which is also twice its noise. Zero for an exact trace.</summary>
    public double CountDeg { get; init; }

    private double DurationS => Waves.Max(wave => wave.EndS);

    /// <summary>Flat from 0.2 Hz up to some frequency.</summary>
    public static QuickTable Noise(double toHz, double seconds)
    {
        const double SpacingHz = 0.2;
        var (random, count) = (new Random(1), (int)Math.Round(toHz / SpacingHz));
        return new([.. Enumerable.Range(1, count).Select(i =>
            new Wave(RestS, RestS + seconds, i * SpacingHz, Math.Sqrt(2.0 / count), random.NextDouble()))]);
    }

    public static QuickTable Sines(double secondsEach, params double[] hz) => new([.. hz.Select((each, i) =>
        new Wave(RestS + i * secondsEach, RestS + (i + 1) * secondsEach, each, Math.Sqrt(2), 0))]);

    /// <summary>The direction in the head of the stimulus that this table gives to a kind of fibre.</summary>
    public static Vec3 Along(SyntheticKind kind) => kind == SyntheticKind.Canal ? new(0, 0, 1) : new(0, 1, 0);

    public UnitRecording Record(SyntheticFibre fibre) => Record([fibre])[0];

    /// <summary>Of fibres of one kind.</summary>
    public List<UnitRecording> Record(IReadOnlyList<SyntheticFibre> fibres)
    {
        var isCanal = fibres[0].Kind == SyntheticKind.Canal;
        var dial = Enumerable.Range(0, (int)(DurationS / FineS) + 6).Select(i => Dial(i * FineS, isCanal)).ToArray();
        var (builder, random) = (new MotionTrackBuilder(HeadMount.Aligned, maxGapS: 1), new Random(2));
        for (var sample = 0; sample <= DurationS * SampleHz; sample++)
        {
            var value = dial[(int)Math.Round(sample / SampleHz / FineS)];
            var noise = MathNet.Numerics.Distributions.Normal.Sample(random, 0, 0.5);
            var readDeg = CountDeg == 0 ? value : CountDeg * Math.Round(value / CountDeg + noise);
            builder.Add(sample / SampleHz, isCanal ? new Pose(0, 0) { YawDeg = readDeg } : new Pose(0, 0, value));
        }

        var track = builder.Finish();
        return [.. fibres.Select(fibre =>
            new UnitRecording(SpikeTrain.FromTimes(fibre.SpikeTimesS(Stimulus, DurationS, FineS)), track, []))];

        Vec3 Stimulus(double timeS)
        {
            var i = Math.Max(1, (int)Math.Round(timeS / FineS));
            return isCanal
                ? new(0, 0, (dial[i + 1] - dial[i - 1]) / (2 * FineS))
                : new(0, -(dial[i + 1] - 2 * dial[i] + dial[i - 1]) / (FineS * FineS * GravityMPerS2), -1);
        }
    }

    /// <summary>In degrees or metres.</summary>
    private double Dial(double timeS, bool isTurntable)
    {
        var sum = 0.0;
        foreach (var wave in Waves.Where(wave => timeS > wave.StartS && timeS < wave.EndS))
        {
            var ramp = Math.Min(1, Math.Min(timeS - wave.StartS, wave.EndS - timeS) / RampS);
            var radPerS = 2 * Math.PI * wave.Hz;
            sum += wave.Size * (ramp - double.SinPi(2 * ramp) / (2 * Math.PI))
                * Math.Sin(radPerS * timeS + 2 * Math.PI * wave.Cycles)
                * (isTurntable ? RmsDegPerS / radPerS : RmsG * GravityMPerS2 / (radPerS * radPerS));
        }

        return sum;
    }

    /// <param name="Size">Its amplitude, over the RMS of the whole motion.</param>
    /// <param name="Cycles">Its phase.</param>
    internal sealed record Wave(double StartS, double EndS, double Hz, double Size, double Cycles);
}
