using Rig.Models.Decoding;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Tests.Models.Synthetic;

/// <summary>Fibres of the independent generator, recorded together on one wandering path.</summary>
internal sealed record Nerve(TiltPath Path, IReadOnlyList<SyntheticUnit> Fibres)
{
    /// <summary>Five sines on each axis, of 0.02 to 0.3 Hz, whose speeds add up to 25 deg/s.</summary>
    public static TiltPath Wander(int seed, double durationS)
    {
        var random = new Random(seed);
        double[] Frequencies() =>
            [.. Enumerable.Range(0, 5).Select(i => 0.02 * Math.Pow(15, (i + random.NextDouble()) / 5))];
        var (pitchHz, rollHz) = (Frequencies(), Frequencies());
        double[] peaksDegPerS = [9, 6, 4, 3, 3];
        double Angle(double[] hz, double timeS)
        {
            var sum = 0.0;
            for (var i = 0; i < hz.Length; i++)
            {
                sum += peaksDegPerS[i] / (2 * Math.PI * hz[i]) * Math.Sin(2 * Math.PI * hz[i] * timeS);
            }

            return sum;
        }

        // Every fibre reads the path at each of its steps, so it is tabulated.
        const double StepS = 0.004;
        var poses = Enumerable.Range(0, (int)(durationS / StepS) + 3)
            .Select(i => (Pitch: Angle(pitchHz, i * StepS), Roll: Angle(rollHz, i * StepS))).ToArray();
        return new TiltPath(durationS, timeS =>
        {
            var (i, share) = ((int)(timeS / StepS), timeS / StepS - (int)(timeS / StepS));
            return (double.Lerp(poses[i].Pitch, poses[i + 1].Pitch, share),
                double.Lerp(poses[i].Roll, poses[i + 1].Roll, share));
        });
    }

    /// <param name="make">Given a fibre's seed, and the path.</param>
    public static Nerve Of(int count, int seed, TiltPath path, Func<int, TiltPath, SyntheticUnit> make) =>
        new(path, [.. Enumerable.Range(1000 * seed, count).Select(fibre => make(fibre, path))]);

    public static SyntheticUnit Static(int seed, TiltPath path) => SyntheticUnit.Draw(seed) with { Path = path };

    /// <summary>With the vectors pressed toward the plane between the ears, which gravity crosses often.</summary>
    public static Func<int, TiltPath, SyntheticUnit> Flattened(double shareLeft) => (seed, path) =>
    {
        var unit = Static(seed, path);
        return unit with { Vector = (unit.Vector with { X = shareLeft * unit.Vector.X }).Normalized() };
    };

    public static Func<int, TiltPath, SyntheticUnit> Like(string family) =>
        (seed, path) => (FibreFamily.Named(family).Draw(seed) with { Path = path }).AsUnit();

    /// <summary>Every form of otolith fibre in turn, regular and irregular.</summary>
    public static SyntheticUnit Mixed(int seed, TiltPath path) =>
        (FibreFamily.Otoliths[seed % FibreFamily.Otoliths.Count].Draw(seed) with { Path = path }).AsUnit();

    public List<(string Name, UnitRecording Recording)> Record()
    {
        var motion = Fibres[0].Record().Motion;
        return [.. Fibres.Select((fibre, i) =>
            ($"u{i + 1}", new UnitRecording(SpikeTrain.FromTimes(fibre.SpikeTimesS()), motion, [])))];
    }

    /// <summary>Against the path itself, by this file's own geometry.</summary>
    public (double RmsDeg, double Coverage) Score(IReadOnlyList<DecodedSample> samples)
    {
        var errorsDeg = samples.Select(sample => sample.Gravity.AngleToDeg(Gravity(sample.TimeS))).ToList();
        return (Math.Sqrt(errorsDeg.Average(deg => deg * deg)), samples.Zip(errorsDeg)
            .Average(pair => pair.Second <= pair.First.Cone95Deg ? 1 : 0));
    }

    public Vec3 Gravity(double timeS)
    {
        var (pitchDeg, rollDeg) = Path.At(timeS);
        var (p, r) = (pitchDeg * Math.PI / 180, rollDeg * Math.PI / 180);
        return new Vec3(Math.Sin(p), Math.Sin(r) * Math.Cos(p), -Math.Cos(r) * Math.Cos(p));
    }
}
