using Rig.Data.Experiments;
using Rig.Data.RunFolders;
using Rig.Models.Estimation;
using Rig.Models.Intervals;
using Rig.Models.Responses;

namespace Rig.Data.Results;

/// <summary>The analysis of a fibre in one condition. Its runs are read and fitted only when that is needed.</summary>
internal sealed class FibreAnalysis(StoredFibre fibre)
{
    private RunAgreement? _agreement;
    private LoadedRun? _pooled;
    private UnitEstimate? _estimate;

    public StoredFibre Fibre => fibre;

    /// <summary>Taken before any run is read. See <see cref="StoredFindings.Fingerprint"/>.</summary>
    public string? Fingerprint { get; } = StoredFindings.Fingerprint(fibre);

    public RunAgreement Agreement => _agreement ??= RunAgreement.Of(fibre);

    /// <summary>The runs that agree, as one.</summary>
    public LoadedRun Pooled => _pooled ??= Agreement.Load();

    /// <summary>The whole fit, with the model from which figures are drawn.</summary>
    public UnitEstimate Estimate => _estimate ??= RunEstimate.Of(Pooled);

    public bool HasFitted => _estimate is not null;

    /// <summary>
    /// The fingerprint under which this fit may be kept. Null if a run was left out, since it may be readable the next
    /// time, or if a run changed while it was read.
    /// </summary>
    public string? LastingFingerprint() =>
        Pooled.Parts?.Count == Agreement.Agreeing.Runs.Count && StoredFindings.Fingerprint(fibre) == Fingerprint
            ? Fingerprint
            : null;

    public FibreResult Result() => new(fibre, StoredFindings.Read(fibre, Fingerprint) ?? Fit());

    private Findings Fit()
    {
        var steps = Pooled.Manifest.Source is null ? Pooled.Recording.Steps : TraceSteps.Of(Pooled.Recording);
        var resting = StepIntervals.Resting(Pooled.Recording with { Steps = steps })?.Analyse();
        var findings = new Findings(Estimate, resting, Pooled.Manifest.Simulated)
        {
            Responds = Estimate.Estimate.Fit is { IsStill: false } fit ? fit.Responds : null,
            Gains = GainCurve.Of(Pooled.Recording, Estimate.Estimate),
        };
        return StoredFindings.Keep(findings, fibre, LastingFingerprint());
    }
}
