using System.Numerics;
using Rig.Models.Geometry;

namespace Rig.Models.Responses;

/// <summary>
/// The least χ² that a <see cref="KindModel"/> can reach over all steps at once, with one preferred direction, one
/// gain and phase at each frequency, and for a tonic cell one curve of rate against signal.
/// </summary>
internal sealed class KindFit
{
    private const int GridDirections = 200;

    private static readonly double[] TonicExponents = [0.8, 1, 1.3, 1.7, 2.2];

    private readonly StepEvidence[] _evidence;
    private readonly Vec3[][] _signals;
    private readonly VectorSine[] _swings;
    private readonly Complex[] _harmonic;
    private readonly Band[] _bands;

    public KindFit(KindModel model, StepEvidence[] evidence, double cv)
    {
        Model = model;
        _evidence = evidence;
        _signals = Array.ConvertAll(evidence, seen => seen.Trial.Cycle.Select(model.Signal).ToArray());
        _swings = Array.ConvertAll(_signals, VectorSine.Of);
        var points = _signals[0].Length;
        _harmonic = [.. Enumerable.Range(0, points)
            .Select(point => Complex.FromPolarCoordinates(2.0 / points, -2 * Math.PI * point / points))];
        _bands = [.. evidence.Index()
            .GroupBy(step => step.Item.Trial.Sine.Hz, step => step.Index)
            .Select(steps => new Band([.. steps], model.Dynamics(steps.Key, cv)))];
        ChiSquared = (model.IsTonic ? TonicExponents : [1]).Min(BestOverDirections);
    }

    public KindModel Model { get; }

    public double ChiSquared { get; }

    /// <summary>How many more numbers were fitted than for a unit that does not respond.</summary>
    public int Parameters => 2 + 2 * _bands.Length + (Model.IsTonic ? 1 : 0);

    /// <summary>The largest response over the largest swing of the signal.</summary>
    public double Gain =>
        _evidence.Max(seen => seen.SwingSps.Magnitude) / _swings.Max(swing => swing.Amplitude);

    private double BestOverDirections(double exponent)
    {
        (double Misfit, Vec3 Direction) Try(Vec3 direction) => (Misfit(direction, exponent), direction);
        var best = Sphere.Directions(GridDirections)
            .Select(Try)
            .MinBy(tried => tried.Misfit);
        for (var reach = 0.2; reach > 0.002; reach *= 0.8)
        {
            var (first, second) = best.Direction.Tangents();
            Vec3[] moves = [first, -first, second, -second];
            best = moves.Select(move => Try((best.Direction + reach * move).Normalized()))
                .Append(best)
                .MinBy(tried => tried.Misfit);
        }

        return best.Misfit;
    }

    private double Misfit(Vec3 direction, double exponent)
    {
        var shapes = Enumerable.Range(0, _evidence.Length)
            .Select(step => Shape(step, direction, exponent))
            .ToArray();
        var (tonic, tonicMisfit) = FitBaseRates(shapes);
        var gains = Array.ConvertAll(_bands, band => band.Fit(_evidence, shapes));

        // What a base gain adds to the misfits of the free fits. It is convex, so its range can be narrowed by steps.
        double Penalty(double baseGain)
        {
            var sum = tonic.Weight * Math.Pow(baseGain - tonic.Gain, 2);
            for (var i = 0; i < gains.Length; i++)
            {
                var dynamics = _bands[i].Dynamics;
                var allowed = Math.Clamp(gains[i].Gain, baseGain * dynamics.MinGain, baseGain * dynamics.MaxGain);
                sum += gains[i].Weight * (allowed - gains[i].Gain) * (allowed - gains[i].Gain);
            }

            return sum;
        }

        var (low, high) = (Math.Log(Model.MinGain / 100), Math.Log(Model.MinGain * 1000));
        while (high - low > 0.005)
        {
            var (left, right) = (double.Lerp(low, high, 0.45), double.Lerp(low, high, 0.55));
            (low, high) = Penalty(Math.Exp(left)) <= Penalty(Math.Exp(right)) ? (low, right) : (left, high);
        }

        return tonicMisfit + gains.Sum(gain => gain.Misfit) + Penalty(Math.Exp(low));
    }

    /// <summary>The mean and the swing of the rate in one step, for a gain of 1.</summary>
    private (double Mean, Complex Swing) Shape(int step, Vec3 direction, double exponent)
    {
        if (!Model.IsTonic)
        {
            return (0, _swings[step].Along(direction));
        }

        var (mean, swing) = (0.0, Complex.Zero);
        for (var point = 0; point < _harmonic.Length; point++)
        {
            var rate = 2 * Math.Pow(Math.Max(1 + direction.Dot(_signals[step][point]), 0) / 2, exponent);
            mean += rate / _harmonic.Length;
            swing += rate * _harmonic[point];
        }

        return (mean, swing);
    }

    /// <summary>The weighted straight line of base rate against mean signal.</summary>
    private ((double Gain, double Weight) Slope, double Misfit) FitBaseRates((double Mean, Complex Swing)[] shapes)
    {
        double total = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
        for (var step = 0; step < shapes.Length; step++)
        {
            var (weight, signal, rate) = (_evidence[step].BaseWeight, shapes[step].Mean, _evidence[step].BaseSps);
            total += weight;
            x += weight * signal;
            y += weight * rate;
            xx += weight * signal * signal;
            xy += weight * signal * rate;
            yy += weight * rate * rate;
        }

        xx -= x * x / total;
        xy -= x * y / total;
        yy -= y * y / total;
        return xx > 1e-12 ? ((xy / xx, xx), yy - xy * xy / xx) : ((0, 0), yy);
    }

    /// <summary>The steps at one frequency, which share a gain and a phase.</summary>
    private sealed record Band(int[] Steps, AllowedDynamics Dynamics)
    {
        /// <summary>
        /// The best gain at the best allowed phase. Another gain adds weight · difference² to the misfit.
        /// </summary>
        public (double Gain, double Weight, double Misfit) Fit(
            StepEvidence[] evidence, (double Mean, Complex Swing)[] shapes)
        {
            var (product, weight, power) = (Complex.Zero, 1e-18, 0.0);
            foreach (var step in Steps)
            {
                var (seen, shape) = (evidence[step], shapes[step].Swing);
                product += seen.SwingWeight * seen.SwingSps * Complex.Conjugate(shape);
                weight += seen.SwingWeight * (shape * Complex.Conjugate(shape)).Real;
                power += seen.SwingWeight * (seen.SwingSps * Complex.Conjugate(seen.SwingSps)).Real;
            }

            var allowedRad = Math.Clamp(product.Phase, Dynamics.MinPhaseRad, Dynamics.MaxPhaseRad);
            var gain = product.Magnitude / weight * Math.Cos(product.Phase - allowedRad);
            return (gain, weight, power - weight * gain * gain);
        }
    }
}
