using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Rig.Engine.Setup.Calibrating;

/// <summary>
/// The commanded position as a function of the counts, by robust least squares: straight pieces between knots, plus
/// whole laps, plus terms for lag and backlash, which differ between the two ways of a sweep.
/// </summary>
internal sealed class SensorCurve
{
    public const int Spans = 32;
    private const int LapTerm = Spans + 1, LagTerm = Spans + 2, BacklashTerm = Spans + 3, Terms = Spans + 4;
    private const int Passes = 3;
    private const int FewestInLap = 50;

    /// <summary>
    /// A sample further from the rough line than this share of the sensor's span is no reading at all.
    /// </summary>
    private const double WildShare = 0.08;

    /// <summary>After the first pass, a sample is dropped that misses by this many times the median miss.</summary>
    private const double GateInMedians = 6;

    /// <summary>Keeps the equations solvable when the data say nothing of a term.</summary>
    private const double Ridge = 1e-6;

    private readonly AxisSweep _sweep;
    private readonly int _range;
    private readonly double _roughSpan;

    /// <summary>Each is relative to the rough line, so that a term which the data leave open stays near it.</summary>
    private Vector<double> _terms = Vector<double>.Build.Dense(Terms);

    public SensorCurve(AxisSweep sweep)
    {
        _sweep = sweep;
        _range = 1 << sweep.Bits;
        _roughSpan = sweep.Trace.LapCounts / Math.Abs(sweep.CountsPerUnit);
        var (low, high) = sweep.LiveCounts();
        var candidates = sweep.Samples
            .Where(sample => sample.Count >= low && sample.Count <= high)
            .Where(sample => !sweep.LostSight || Laps(sample) == 0)
            .ToList();
        var gate = WildShare * _roughSpan;
        for (var pass = 0; pass < Passes; pass++)
        {
            Used = candidates.FindAll(sample => Math.Abs(Misfit(sample)) <= gate);
            _terms = Solve(Used);
            var typicalMisfit = Used.Select(sample => Math.Abs(Misfit(sample))).Median();
            gate = Math.Max(GateInMedians * typicalMisfit, 1 / Math.Abs(sweep.CountsPerUnit));
        }
    }

    public List<SweepSample> Used { get; } = [];

    /// <summary>How far the axis goes before the reading repeats; null if the sweep never saw it wrap.</summary>
    public double? Lap =>
        Used.CountBy(Laps).Count(lap => lap.Value >= FewestInLap) > 1 ? _roughSpan + _terms[LapTerm] : null;

    public double At(double count)
    {
        var (knot, share) = Place(count);
        return Rough(count) + double.Lerp(_terms[knot], _terms[knot + 1], share);
    }

    /// <summary>How far the axis trailed its command.</summary>
    public double Trail(SweepSample sample) =>
        _terms[LagTerm] * sample.Velocity + _terms[BacklashTerm] * sample.Heading;

    private double Rough(double count) => (count - _sweep.Probe.Level.Mean) / _sweep.CountsPerUnit;

    private double Laps(SweepSample sample) => Math.Round((sample.Commanded - Rough(sample.Count)) / _roughSpan);

    private double Misfit(SweepSample sample) =>
        sample.Commanded - At(sample.Count) - Laps(sample) * (_roughSpan + _terms[LapTerm]) - Trail(sample);

    private (int SampleTime, double Share) Place(double count)
    {
        var place = count * Spans / _range;
        var knot = Math.Min((int)place, Spans - 1);
        return (knot, place - knot);
    }

    private Vector<double> Solve(List<SweepSample> samples)
    {
        var normal = Matrix<double>.Build.DenseDiagonal(Terms, Ridge);
        var right = Vector<double>.Build.Dense(Terms);
        void Add(double target, params ReadOnlySpan<(int Term, double Weight)> row)
        {
            foreach (var (i, a) in row)
            {
                right[i] += a * target;
                foreach (var (j, b) in row)
                {
                    normal[i, j] += a * b;
                }
            }
        }

        foreach (var sample in samples)
        {
            var (knot, share) = Place(sample.Count);
            var laps = Laps(sample);
            Add(
                sample.Commanded - Rough(sample.Count) - laps * _roughSpan,
                (knot, 1 - share),
                (knot + 1, share),
                (LapTerm, laps),
                (LagTerm, sample.Velocity),
                (BacklashTerm, sample.Heading));
        }

        // With the weight of one sample, this only carries the curve straight on where there are none.
        for (var knot = 1; knot < Spans; knot++)
        {
            Add(0, (knot - 1, 1), (knot, -2), (knot + 1, 1));
        }

        return normal.Solve(right);
    }
}
