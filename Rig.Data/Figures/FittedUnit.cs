using Rig.Data.RunFolders;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Figures;

/// <summary>What the figures of one unit are drawn from, live or afterward.</summary>
internal sealed record FittedUnit(UnitRecording Recording, VectorEstimate? Estimate)
{
    private const int SamplesPerSpan = 4;

    public double? SystematicDeg { get; init; }

    public Vec3? TrueVector { get; init; }

    public Vec3? TrueAxis { get; init; }

    public bool IsCanal => Estimate?.Kind == FibreKind.Canal;

    public AxisSet Axes { get; init; } = AxisSet.Gimbal;

    public IReadOnlyList<RecordedGap> Gaps { get; init; } = [];

    public IReadOnlyList<RecordedNote> Notes { get; init; } = [];

    /// <summary>Spikes after this time may have been fired and not yet have come.</summary>
    public double HeardUntilS { get; init; } = double.PositiveInfinity;

    /// <summary>Whether a fit predicts its rate, which one sweep gives before any direction is fixed.</summary>
    public bool IsPredicted => Estimate?.Model is not null;

    public double StartS => Recording.Motion.Count > 0 ? Recording.Motion.StartS : 0;

    public double EndS => Recording.Motion.Count > 0 ? Recording.Motion.EndS : 0;

    /// <summary>What follows a unit's loss says nothing of its tuning.</summary>
    public double HeldUntilS => Math.Min(EndS, Estimate?.LostAtS ?? EndS);

    public List<TimeBin> Bins(double fromS, double toS, double widthS, int maxBins) =>
        [.. RateCourse.Over(this, RateCourse.Spans(Recording.Motion, fromS, toS, widthS, maxBins))];

    /// <summary>The fit's mean rate over each span, in order. NaN in a gap, and with no fit.</summary>
    public double[] PredictedSps(IReadOnlyList<(double FromS, double ToS)> spans)
    {
        if (Estimate?.Model is not { } model)
        {
            return [.. spans.Select(_ => double.NaN)];
        }

        var shares = Enumerable.Range(0, SamplesPerSpan).Select(i => (i + 0.5) / SamplesPerSpan).ToList();
        var timesS = spans.SelectMany(span => shares.Select(share => double.Lerp(span.FromS, span.ToS, share)))
            .ToList();
        return [.. model.RatesSps(Recording.Motion, timesS).Chunk(SamplesPerSpan).Select(samples => samples.Average())];
    }

    /// <summary>Shear along the vector in g, or velocity about the axis in deg/s. NaN with no direction.</summary>
    public double Stimulus(double fromS, double toS) => Estimate switch
    {
        { Law: { } law } => Math.Clamp(law.Vector.Dot(Recording.Motion.At((fromS + toS) / 2).FeltG), -1, 1),
        { Axis: { } axis } => axis.Dot(Recording.Motion.AngularVelocityDegPerS(fromS, toS)),
        _ => double.NaN,
    };

    /// <summary>
    /// The steps that end after a time, found from the last one back so that a long past costs nothing.
    /// </summary>
    public List<StepSpan> StepsAfter(double timeS)
    {
        var steps = new List<StepSpan>();
        for (var i = Recording.Steps.Count - 1; i >= 0 && Recording.Steps[i].EndS > timeS; i--)
        {
            steps.Add(Recording.Steps[i]);
        }

        steps.Reverse();
        return steps;
    }
}
