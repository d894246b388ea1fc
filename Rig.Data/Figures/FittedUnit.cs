using Rig.Data.RunFolders;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Data.Figures;

/// <summary>What the figures of one unit are drawn from, live or afterward.</summary>
internal sealed record FittedUnit(UnitRecording Recording, VectorEstimate? Estimate)
{
    public double? SystematicDeg { get; init; }

    public Vec3? TrueVector { get; init; }

    public bool HasSled { get; init; }

    public IReadOnlyList<RecordedGap> Gaps { get; init; } = [];

    /// <summary>The law that predicts its rate, which one sweep gives before any direction is fixed.</summary>
    public RateLaw? Law => Estimate?.Predictor;

    public double StartS => Recording.Motion.Count > 0 ? Recording.Motion.StartS : 0;

    public double EndS => Recording.Motion.Count > 0 ? Recording.Motion.EndS : 0;

    /// <summary>What follows a unit's loss says nothing of its tuning.</summary>
    public double HeldUntilS => Math.Min(EndS, Estimate?.LostAtS ?? EndS);

    public List<RateBin> Bins(double fromS, double toS, double widthS, int maxBins) => RateBins.Over(Recording, Law, fromS, toS, widthS, maxBins);

    /// <summary>The steps that end after a time, found from the last one back so that a long past costs nothing.</summary>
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
