using Rig.Models.Geometry;

namespace Rig.Models.Responses;

/// <summary>The phases allowed at one frequency, and the gains, as multiples of the unit's own base gain.</summary>
internal readonly record struct AllowedDynamics(double MinPhaseRad, double MaxPhaseRad, double MinGain, double MaxGain);

/// <summary>
/// One kind of cell: its rate follows one component of one signal, with the dynamics that such cells are known to have.
/// </summary>
/// <param name="Follows">The signal, in words.</param>
/// <param name="IsTonic">The signal is still there at a held pose, so the mean rate must follow it too.</param>
/// <param name="MinGain">
/// In spikes/s per unit of the signal. Other kinds of cell may show a smaller gain to this signal.
/// </param>
internal sealed record KindModel(
    ResponseKind Kind, string Follows, Func<HeadMotion, Vec3> Signal, bool IsTonic, double MinGain)
{
    private const double MaxLagDeg = 20;

    /// <summary>In quick sines a delay adds to a cell's lag, and an irregular cell's lead may pass 90°.</summary>
    private const double QuickFromHz = 2, QuickDegPerHz = 1;

    private const double MaxLeadS = 0.35;
    private const double ShortestCanalS = 3;

    /// <summary>Any cell may lead by this much at any frequency, and a canal by more for each unit of CV.</summary>
    private const double AllowedLeadDeg = 40, LeadDegPerCv = 60;

    public static KindModel Otolith { get; } =
        new(ResponseKind.Otolith, "what the otoliths feel", head => head.FeltG, IsTonic: true, MinGain: 3);

    public static KindModel Canal { get; } =
        new(ResponseKind.Canal, "angular velocity", head => head.AngularVelocityDegPerS, IsTonic: false, MinGain: 0.04);

    public static KindModel Tilt { get; } =
        new(ResponseKind.Tilt, "gravity and not the sled", head => head.GravityG, IsTonic: true, MinGain: 3);

    public static KindModel Translation { get; } = new(
        ResponseKind.Translation,
        "the sled and not gravity",
        head => head.FeltG - head.GravityG,
        IsTonic: false,
        MinGain: 3);

    /// <summary>
    /// A phasic otolith passes for a canal at any one pose. It is only a rival to the other models, and is reported as
    /// mixed.
    /// </summary>
    public static KindModel Phasic { get; } = new(
        ResponseKind.Mixed,
        "the change in what the otoliths feel, as a striolar afferent's does",
        head => head.FeltRateGPerS,
        IsTonic: false,
        MinGain: 2);

    public string Name => this == Phasic ? "phasic otolith" : Kind.Name();

    private bool FollowsVelocity => this == Canal || this == Phasic;

    /// <param name="cv">Irregular canal afferents lead more than regular ones.</param>
    public AllowedDynamics Dynamics(double hz, double cv)
    {
        var radPerS = 2 * Math.PI * hz;
        var leadRad = Math.Atan(radPerS * MaxLeadS);
        var highPassRad = FollowsVelocity ? Math.Atan(1 / (radPerS * ShortestCanalS)) : 0;
        var allowedRad = double.DegreesToRadians(AllowedLeadDeg + (FollowsVelocity ? LeadDegPerCv * cv : 0));
        var quickRad = double.DegreesToRadians(QuickDegPerHz * Math.Max(0, hz - QuickFromHz));
        return new AllowedDynamics(
            MinPhaseRad: double.DegreesToRadians(-MaxLagDeg) - quickRad,
            MaxPhaseRad: Math.Min(Math.Max(leadRad, allowedRad) + highPassRad, Math.PI / 2) + quickRad,
            MinGain: 0.8 * Math.Cos(highPassRad),
            MaxGain: 2 / Math.Cos(leadRad));
    }
}
