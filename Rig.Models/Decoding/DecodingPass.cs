using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Models.Decoding;

/// <summary>One pass through the spikes, from the last moment of a known trace.</summary>
internal sealed class DecodingPass
{
    private const double StepS = StimulusFilter.StepS;

    private static readonly Vec3 Unknown = new(double.NaN, double.NaN, double.NaN);

    private readonly DecodedHead _head;
    private readonly MotionTrack _known;
    private readonly List<FittedTrain> _otoliths;
    private readonly List<FittedTrain> _canals;
    private readonly double _knownToS;

    /// <summary>Steps count from the first sample, so those that lead up to it are negative.</summary>
    private readonly int _firstStep;

    private readonly int _lastStep;

    /// <param name="known">All that the decoder may see of the motion.</param>
    public DecodingPass(DecodedHead head, MotionTrack known, List<FittedTrain> trains)
    {
        _head = head;
        _known = known;
        _otoliths = trains.FindAll(train => train.Fit.Model.Sense == Sense.Force);
        _canals = trains.FindAll(train => train.Fit.Model.Sense == Sense.Turn);
        var lastKnown = Enumerable.Range(1, known.Count - 1).Last(i => known[i - 1].IsKnown && known[i].IsKnown);
        _knownToS = known.TimeS(lastKnown) - MotionTrack.StepS / 2;
        _firstStep = Math.Min(0, (int)Math.Round((_knownToS - head.FromS) / StepS) + 1);
        var endS = trains.Select(train => train.Spikes)
            .Max(spikes => spikes.Count == 0 ? 0 : spikes.TimeS(spikes.Count - 1));
        _lastStep = (int)Math.Floor(Math.Min(endS - head.FromS, MotionTrack.MaxSpanS) / StepS);
    }

    public DecodedHead Decode()
    {
        var (gravity, turn) = (Start(_otoliths, countsSpikes: false), Start(_canals, countsSpikes: false));
        var samples = Run(_lastStep, timeS =>
        {
            gravity?.Step(timeS);
            turn?.Step(timeS);
            var degPerS = FilterBank.TurnDegPerS * (turn?.Stimulus ?? Unknown);
            return new DecodedSample(timeS, gravity?.Stimulus ?? Unknown, gravity?.Cone95Deg() ?? double.NaN, degPerS)
            {
                Margin95DegPerS = FilterBank.TurnDegPerS * (turn?.Margin95() ?? Unknown),
            };
        });
        return _head with { Samples = samples, Errors = Compare(samples), Warnings = [.. Warnings(samples)] };
    }

    private static double? Rms(IEnumerable<double> errors)
    {
        var squares = errors.Where(double.IsFinite).Select(error => error * error).ToList();
        return squares.Count > 0 ? Math.Sqrt(squares.Average()) : null;
    }

    private static double? ShareWithin(IEnumerable<(double Error, double Bound)> errors) => errors
        .Select(one => one.Bound - Math.Abs(one.Error))
        .Where(double.IsFinite)
        .Average(room => (double?)(room >= 0 ? 1 : 0));

    private static DirectionSpread? SpreadOf(List<FittedTrain> trains) =>
        trains.Count == 0 ? null : DirectionSpread.Of(trains.ConvertAll(train => train.Fit.Model.Direction));

    private Tracker? Start(List<FittedTrain> trains, bool countsSpikes)
    {
        if (trains.Count == 0)
        {
            return null;
        }

        new StimulusReader(_known, trains[0].Fit.Model.Sense).TryRead(_knownToS, out var start);
        return new Tracker(trains, start, TimeS(_firstStep - 1), countsSpikes);
    }

    private double TimeS(int step) => _head.FromS + step * StepS;

    private T[] Run<T>(int lastStep, Func<double, T> stepTo)
    {
        var results = new T[Math.Max(0, lastStep + 1)];
        for (var step = _firstStep; step <= lastStep; step++)
        {
            var result = stepTo(TimeS(step));
            if (step >= 0)
            {
                results[step] = result;
            }
        }

        return results;
    }

    private DecodingErrors? Compare(DecodedSample[] samples)
    {
        // A trace that ends where decoding begins may still reach a sample or two past it.
        const double ShortestS = 0.5;
        var measured = Array.ConvertAll(samples, sample => _head.MeasuredGravity(sample.TimeS));
        var comparedS = StepS * measured.Count(gravity => !double.IsNaN(gravity.X));
        if (comparedS < ShortestS)
        {
            return null;
        }

        var lastStep = Array.FindLastIndex(measured, gravity => !double.IsNaN(gravity.X));
        double? TiltRms(IEnumerable<Vec3> path) => Rms(path.Zip(measured, (ours, theirs) => ours.AngleToDeg(theirs)));
        double? TurnRms(IEnumerable<Vec3> path) =>
            Rms(path.Select((ours, step) => (ours - _head.MeasuredDegPerS(TimeS(step))).Length));
        var byVotes = _otoliths.Count > 0
            ? Run(lastStep, new PopulationVector(_otoliths, TimeS(_firstStep - 1)).Step)
            : [];
        var turnsByCounts = ByCounts(_canals, lastStep).Select(turn => FilterBank.TurnDegPerS * turn);

        return new DecodingErrors
        {
            ComparedS = comparedS,
            RmsDeg = TiltRms(samples.Select(sample => sample.Gravity)),
            Coverage = ShareWithin(
                samples.Zip(measured, (sample, gravity) => (sample.Gravity.AngleToDeg(gravity), sample.Cone95Deg))),
            PopulationVectorRmsDeg = TiltRms(byVotes),
            PoissonRmsDeg = TiltRms(ByCounts(_otoliths, lastStep)),
            AngularVelocityRmsDegPerS = TurnRms(samples.Select(sample => sample.AngularVelocityDegPerS)),
            PoissonAngularVelocityRmsDegPerS = TurnRms(turnsByCounts),
            ZeroAngularVelocityRmsDegPerS = TurnRms(samples.Select(sample => 0 * sample.AngularVelocityDegPerS)),
            AngularVelocityCoverage = ShareWithin(samples.SelectMany(sample =>
                (sample.AngularVelocityDegPerS - _head.MeasuredDegPerS(sample.TimeS)).ToArray()
                .Zip(sample.Margin95DegPerS.ToArray()))),
        };
    }

    private Vec3[] ByCounts(List<FittedTrain> trains, int lastStep)
    {
        if (Start(trains, countsSpikes: true) is not { } tracker)
        {
            return [];
        }

        return Run(lastStep, timeS =>
        {
            tracker.Step(timeS);
            return tracker.Stimulus;
        });
    }

    private IEnumerable<string> Warnings(DecodedSample[] samples)
    {
        var (vectors, axes) = (SpreadOf(_otoliths), SpreadOf(_canals));
        if (vectors is null)
        {
            yield return "No otolith fibre could be used, so gravity is not decoded.";
        }
        else if (vectors.IsPlanar)
        {
            var count = _otoliths.Count < 3
                ? $"as any {_otoliths.Count} must"
                : $"to within {vectors.OutOfPlaneDeg:0.0}° RMS";
            yield return vectors.IsLinear
                ? "The vectors lie in one plane, and indeed along one line, so they place gravity only on a circle "
                    + "about it. The cone is 180°."
                : $"The vectors lie in one plane, {count}, so gravity cannot be told from its mirror image in that "
                    + "plane. The cone takes in both.";
        }

        if (axes is { IsPlanar: true })
        {
            yield return $"The canals' axes lie {(axes.IsLinear ? "along one line" : "in one plane")}, so turning at "
                + "right angles to it is not sensed, and is given as about zero. Its interval is then only a guess at "
                + "how briskly a head turns.";
        }

        if (samples.Length == 0)
        {
            yield return $"No fitted unit fires after {_head.FromS:0.##} s.";
        }
    }
}
