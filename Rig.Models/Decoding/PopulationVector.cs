using Rig.Models.Geometry;

namespace Rig.Models.Decoding;

/// <summary>
/// The classic decoder: each fibre votes for its own vector, by how far its rate is above the middle of its range.
/// </summary>
internal sealed class PopulationVector
{
    private const double SmoothingS = 0.15;

    private readonly IReadOnlyList<FittedTrain> _trains;
    private readonly Vec3[] _votesPerSps;
    private readonly Vec3 _middle;
    private readonly int[] _next;
    private Vec3 _votes;

    public PopulationVector(IReadOnlyList<FittedTrain> trains, double startS)
    {
        var models = trains.Select(train => train.Fit.Model).ToList();
        _trains = trains;
        _votesPerSps =
            [.. models.Select(model => 1 / model.Response(ResolutionMap.TiltHz).Magnitude * model.Direction)];
        _next = [.. trains.Select(train => train.Spikes.IndexAtOrAfter(startS))];
        foreach (var (model, vote) in models.Zip(_votesPerSps))
        {
            _middle += (model.AdaptedRateSps(model.Direction) + model.AdaptedRateSps(-model.Direction)) / 2 * vote;
        }

        _votes = _middle;
    }

    /// <summary>Moves on by <see cref="StimulusFilter.StepS"/>, and returns the sum of the votes.</summary>
    public Vec3 Step(double nowS)
    {
        _votes = (1 - StimulusFilter.StepS / SmoothingS) * _votes;
        for (var i = 0; i < _next.Length; i++)
        {
            var spikes = _trains[i].Spikes;
            for (; _next[i] < spikes.Count && spikes.TimeS(_next[i]) <= nowS; _next[i]++)
            {
                _votes += 1 / SmoothingS * _votesPerSps[i];
            }
        }

        return _votes - _middle;
    }
}
