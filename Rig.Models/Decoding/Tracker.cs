using Rig.Models.Estimation.Averaging;
using Rig.Models.Estimation.Fitting;
using Rig.Models.Estimation.Model;
using Rig.Models.Geometry;
using Rig.Models.Numerics;
using Rig.Models.Recordings;

namespace Rig.Models.Decoding;

/// <summary>A fitted fibre, and the spikes that it is to be decoded from.</summary>
internal sealed record FittedTrain(FibreFit Fit, SpikeTrain Spikes);

/// <summary>Follows one stimulus through the spikes of the fibres that sense it, a step at a time.</summary>
internal sealed class Tracker
{
    private const int StepsPerRefresh = 20;
    private const int StepsPerCount = 5;

    /// <summary>Vectors nearer than this to one plane can lead the filter onto the mirror image of the path.</summary>
    private const double ThinDeg = 20;

    /// <summary>
    /// Poisson counts overstate the noise, so that filter would lag unfairly unless it expected brisker motion.
    /// </summary>
    private const double CountingBriskness = 20;

    private readonly bool _countsSpikes;
    private readonly StimulusFilter _filter;
    private readonly IReadOnlyList<FittedTrain> _trains;
    private readonly FibreObserver[] _observers;
    private readonly RivalDirections _rivals = new();
    private readonly DirectionSpread? _spread;
    private SquareMatrix _tuningCovariance = new(3);
    private bool _isMirrorOpen;
    private bool _isLost;
    private int _steps;

    /// <param name="countsSpikes">Treats the spikes as Poisson counts, for comparison. There is then no cone.</param>
    public Tracker(IReadOnlyList<FittedTrain> trains, FilterBank start, double startS, bool countsSpikes)
    {
        _trains = trains;
        _countsSpikes = countsSpikes;
        var sense = trains[0].Fit.Model.Sense;

        // Otoliths feel a steady tilt, so nothing could tell their offsets from one.
        var offsets = sense == Sense.Force ? 0 : trains.Count;
        var prior = new MotionPrior(sense, countsSpikes ? CountingBriskness : 1);
        _filter = new StimulusFilter(sense, start, prior, offsets);
        _observers = [.. trains.Select(
            (train, i) => new FibreObserver(train.Fit, train.Spikes, startS, i < offsets ? i : null))];
        _spread = sense == Sense.Force
            ? DirectionSpread.Of([.. _observers.Select(observer => observer.Direction)])
            : null;
    }

    public Vec3 Stimulus => _filter.Bank.Now;

    /// <summary>
    /// About gravity, from the spikes' noise, the tuning's error, and any other direction that fits as well.
    /// </summary>
    public double Cone95Deg()
    {
        const double WholeSphereDeg = 180;
        var (first, second) = Stimulus.Tangents();
        double Between(Vec3 a, Vec3 b) =>
            _filter.Covariance(a, b) + _tuningCovariance.Form([a.X, a.Y, a.Z], [b.X, b.Y, b.Z]);
        var covariance = new SquareMatrix(2)
        {
            [0, 0] = Between(first, first),
            [0, 1] = Between(first, second),
            [1, 1] = Between(second, second),
        };
        var mirrorDeg = _isMirrorOpen ? 2 * Math.Abs(90 - Stimulus.AngleToDeg(_spread!.Normal)) : 0;
        return _spread!.IsLinear || _isLost
            ? WholeSphereDeg
            : Math.Min(WholeSphereDeg, Cone.RadiusDeg(covariance) + Math.Max(mirrorDeg, _rivals.FurthestDeg));
    }

    /// <summary>Half the width of the 95% interval of each component of an angular velocity.</summary>
    public Vec3 Margin95()
    {
        double Along(Vec3 axis) => Belief.Deviations95 * Math.Sqrt(_filter.Covariance(axis, axis));
        return new Vec3(Along(new(1, 0, 0)), Along(new(0, 1, 0)), Along(new(0, 0, 1)));
    }

    /// <summary>Moves on by <see cref="StimulusFilter.StepS"/>, and hears no spike later than the time given.</summary>
    public void Step(double nowS)
    {
        _filter.Predict();
        if (_steps % StepsPerRefresh == 0)
        {
            Refresh(nowS);
        }

        for (var i = 0; i < _observers.Length; i++)
        {
            if (!_countsSpikes)
            {
                _observers[i].HearIntervals(_filter, nowS);
            }
            else if ((_steps + i) % StepsPerCount == 0)
            {
                _observers[i].HearCount(_filter, nowS);
            }
        }

        _filter.Correct();
        _steps++;
    }

    private void Refresh(double nowS)
    {
        if (_steps > 0 && !_countsSpikes && _spread is { OutOfPlaneDeg: < ThinDeg })
        {
            WeighMirrorImage(_spread);
        }

        var rateCheck = new RecentRateCheck(_trains, nowS);
        _isLost = rateCheck.RulesOut(_filter.Earlier(RecentRateCheck.WindowS / 2));
        if (_isLost)
        {
            Recover(rateCheck);
        }

        foreach (var observer in _observers)
        {
            observer.Refresh(_filter, nowS);
        }

        if (_spread is not null && !_countsSpikes)
        {
            SpreadTuningErrors();
            _rivals.Refresh(_observers, Stimulus, StepsPerRefresh * StimulusFilter.StepS);
        }
    }

    private void Recover(RecentRateCheck rateCheck)
    {
        if (_spread is not null && rateCheck.Search(_filter.SettledAt) is var found
            && !rateCheck.RulesOut(_filter.SettledAt(found)))
        {
            _filter.Restart(found);
            Array.ForEach(_observers, observer => observer.Forget());
        }

        _filter.Loosen();
    }

    private void WeighMirrorImage(DirectionSpread spread)
    {
        if (spread.IsPlanar)
        {
            _isMirrorOpen = true;
            return;
        }

        var (path, mirror) = (_filter.Bank, _filter.Mirrored(spread.Normal));
        var excesses = Array.ConvertAll(
            _observers, observer => observer.Excess + observer.LogRate(path) - observer.LogRate(mirror));
        var mirrorLead = 0.0;
        foreach (var (observer, mirrored) in _observers.Zip(excesses))
        {
            if (observer.WeightPerS > 0)
            {
                mirrorLead += (observer.Excess * observer.Excess - mirrored * mirrored) / observer.ExcessVariance;
            }
        }

        _isMirrorOpen = Math.Abs(mirrorLead) < RivalDirections.ClearChiSquare;
        if (mirrorLead >= RivalDirections.ClearChiSquare)
        {
            _filter.Mirror(spread.Normal);
            foreach (var (observer, excess) in _observers.Zip(excesses))
            {
                observer.Excess = excess;
            }
        }
    }

    /// <summary>
    /// A lasting error in a fibre's rate does not average away. The filter settles where the fibres' pulls cancel, and
    /// this is the covariance of that place.
    /// </summary>
    private void SpreadTuningErrors()
    {
        // Where the fibres do not hold a direction at all, the filter's own variance already says so.
        const double LeastStiffness = 1;
        var stiffness =
            new SquareMatrix(3) { [0, 0] = LeastStiffness, [1, 1] = LeastStiffness, [2, 2] = LeastStiffness };
        var tangents = Array.ConvertAll(_observers,
            observer => (observer.Direction - observer.Direction.Dot(Stimulus) * Stimulus).ToArray());
        foreach (var (observer, tangent) in _observers.Zip(tangents))
        {
            stiffness.AddOuter(observer.WeightPerS * Math.Abs(observer.QuickGain * observer.SlowGain), tangent);
        }

        var factored = stiffness.Factored();
        _tuningCovariance = new SquareMatrix(3);
        foreach (var (observer, tangent) in _observers.Zip(tangents))
        {
            var pullVariance = observer.BiasVariance * Math.Pow(observer.WeightPerS * observer.QuickGain, 2);
            _tuningCovariance.AddOuter(pullVariance, factored.Solve(tangent));
        }
    }
}
