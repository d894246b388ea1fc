using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using Rig.Models.Geometry;

namespace Rig.Models.Motion;

/// <summary>
/// Frozen noise: a sum of equal sines with seeded phases, one at each frequency in the band that fits whole into the
/// stretch. It is nearly Gaussian, its spectrum is flat, and its repeats join with no seam.
/// </summary>
/// <param name="Amplitude">RMS deg/s for each axis that turns, and RMS g for the sled.</param>
/// <param name="Seconds">The length of the stretch, which is played <paramref name="Times"/> times.</param>
/// <param name="EaseS">How long the motion takes to grow before the first stretch, and to fade after the last.</param>
internal sealed record NoiseShape(
    Pose Amplitude, double FromHz, double ToHz, double Seconds, int Times, int Seed, double EaseS)
{
    private const int PointsPerCycle = 16;

    /// <summary>The numbers of cycles that the slowest and the quickest sine make in a stretch.</summary>
    public (int First, int Last) Cycles =>
        (Math.Max((int)Math.Ceiling(FromHz * Seconds - 1e-9), 1), (int)Math.Floor(ToHz * Seconds + 1e-9));

    /// <summary>The amplitude of the sine at one frequency, in degrees or metres.</summary>
    public double SineAmplitude(Axis axis, double hz)
    {
        var each = Amplitude[axis] * Math.Sqrt(2.0 / (Cycles.Last - Cycles.First + 1));
        var radPerS = 2 * Math.PI * hz;
        return axis.Turns() ? each / radPerS : each * Kinematics.GravityMPerS2 / (radPerS * radPerS);
    }

    public SplinePath Path()
    {
        var points = new Pose[BitOperations.RoundUpToPowerOf2((uint)Math.Max(PointsPerCycle * Cycles.Last, 256))];
        foreach (var axis in AxisSet.Where(axis => Amplitude[axis] != 0))
        {
            var spectrum = new Complex[points.Length];
            for (var cycles = Cycles.First; cycles <= Cycles.Last; cycles++)
            {
                // The spline rounds each sine off by this much, which is made up for beforehand.
                var share = (double)cycles / points.Length;
                var kept = Math.Pow(double.SinPi(share) / (Math.PI * share), 4);
                var amplitude = SineAmplitude(axis, cycles / Seconds) / kept;
                spectrum[cycles] = Complex.FromPolarCoordinates(amplitude, 2 * Math.PI * PhaseTurns(axis, cycles));
            }

            Fourier.Inverse(spectrum, FourierOptions.NoScaling);
            for (var i = 0; i < points.Length; i++)
            {
                points[i] = points[i].With(axis, spectrum[i].Real);
            }
        }

        var last = (long)Times * points.Length;
        return new(index => points[index & (points.Length - 1)], last, Seconds / points.Length, EaseS, default);
    }

    /// <summary>Uses a fixed hash (SplitMix64), so that a seed gives the same noise in every release.</summary>
    private double PhaseTurns(Axis axis, int cycles)
    {
        var bits = (((ulong)(uint)Seed << 32) + ((ulong)axis << 28) + (ulong)cycles) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return (bits ^ (bits >> 31)) / (double)ulong.MaxValue;
    }
}
