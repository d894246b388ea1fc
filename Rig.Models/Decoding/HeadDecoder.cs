using Rig.Models.Estimation;
using Rig.Models.Recordings;

namespace Rig.Models.Decoding;

/// <summary>
/// Reads gravity from otolith fibres and angular velocity from canal fibres, causally, by their fitted models.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class HeadDecoder
{
    /// <summary>
    /// A track is smoothed over 0.2 s to either side, and interpolated between its trace's samples. Nothing that comes
    /// this much later can have reached it, unless those samples are more than 0.75 s apart.
    /// </summary>
    private const double ClearanceS = 1;

    /// <summary>Where the fits end: a second before the decoding begins.</summary>
    public static double FitsUntilS(double fromS) => fromS - ClearanceS;

    /// <summary>Fits each unit up to <see cref="FitsUntilS"/>, and decodes from <paramref name="fromS"/> on.</summary>
    /// <param name="units">One or more, recorded together.</param>
    /// <param name="fromS">The motion after this is used only to measure the error.</param>
    public static DecodedHead Decode(IReadOnlyList<(string Name, UnitRecording Recording)> units, double fromS)
    {
        ArgumentOutOfRangeException.ThrowIfZero(units.Count);
        if (!double.IsFinite(fromS))
        {
            throw new ArgumentOutOfRangeException(nameof(fromS), fromS, "It must be a time.");
        }

        var motion = units[0].Recording.Motion;
        var known = motion.Until(FitsUntilS(fromS));
        var fitted = new DecodedUnit[units.Count];
        Parallel.For(0, units.Count, i =>
        {
            var (name, recording) = units[i];
            var estimate = VectorEstimator.Estimate(
                recording with { Spikes = recording.Spikes.Until(known.EndS), Motion = known });
            var lost = estimate.LostAtS is { } lostS ? $"It was lost at about {lostS:0.0} s." : null;
            fitted[i] = new DecodedUnit(name, estimate, WhyUseless(estimate) ?? lost);
        });

        return Decode(new DecodedHead(fitted, motion, fromS), known, i => units[i].Recording.Spikes);
    }

    /// <summary>
    /// For fibres that were recorded one after another: plays two minutes of one test motion to their models, and
    /// decodes the simulated spikes.
    /// </summary>
    /// <param name="fibres">Their fits.</param>
    /// <param name="seed">Fixes the spikes.</param>
    public static DecodedHead Simulate(IReadOnlyList<(string Name, VectorEstimate Estimate)> fibres, int seed)
    {
        const double FromS = 2;
        var (motion, random) = (Playback.Motion(), new Random(seed));
        var units = fibres.Select(fibre => new DecodedUnit(fibre.Name, fibre.Estimate, WhyUseless(fibre.Estimate)))
            .ToList();
        return Decode(
            new DecodedHead(units, motion, FromS),
            motion.Until(FitsUntilS(FromS)),
            i => Playback.Spikes(units[i].Estimate.Fit!, motion, random));
    }

    private static DecodedHead Decode(DecodedHead head, MotionTrack known, Func<int, SpikeTrain> spikesOf)
    {
        var trains = head.Units.Index()
            .Where(unit => unit.Item.WhyLeftOut is null)
            .Select(unit => new FittedTrain(unit.Item.Estimate.Fit!, spikesOf(unit.Index)))
            .ToList();
        return trains.Count == 0 ? head : new DecodingPass(head, known, trains).Decode();
    }

    private static string? WhyUseless(VectorEstimate estimate) => estimate switch
    {
        { Direction: null, Warnings: [var reason, ..] } => reason,
        { Direction: null } => "It has no direction.",
        { Fit.Noise: not null } => null,
        _ => "It was not fitted to spikes.",
    };
}
