using System.Numerics;
using System.Runtime.CompilerServices;
using Rig.Models.Geometry;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;
using Vector256 = System.Runtime.Intrinsics.Vector256;

namespace Rig.Models.Recordings;

/// <summary>Force and angular velocity as a sensor on the head gave them. Null leaves one to the dials.</summary>
/// <param name="FeltG">Gravity less the head's acceleration, in the head's frame.</param>
internal sealed record Sensed(Vec3? FeltG, Vec3? TurnDegPerS);

/// <summary>The head at one instant of quick motion.</summary>
internal readonly record struct QuickSample(Vector4 Dials, Vector3 FeltG, Vector3 TurnDegPerS);

/// <summary>The four instants that lead up to the middle of a step, a quarter of a step apart.</summary>
[InlineArray(FineSignal.CellsPerStep)]
internal struct QuickStep
{
    private QuickSample _first;
}

/// <summary>Makes the steps of quick motion from the dials, and from any sensors on the head.</summary>
internal sealed class QuickMotion(FineSignal dials, FineSignal? felt, FineSignal? turn, HeadMount mount)
{
    private readonly BandFilter _dials = new(dials);
    private readonly BandFilter? _felt = felt is null ? null : new(felt);
    private readonly BandFilter? _turn = turn is null ? null : new(turn);

    /// <summary>Every step must be made here, as when the dials do not tell all.</summary>
    public required bool IsAlwaysNeeded { get; init; }

    /// <param name="step">Counted from the start of the unbroken stretch.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public QuickStep At(int step)
    {
        const double CellS = FineSignal.CellS;
        var poses = _dials.Around(step);
        var felts = _felt is null ? [] : _felt.Around(step);
        var turns = _turn is null ? [] : _turn.Around(step);
        var result = default(QuickStep);
        for (var i = 2; i < BandFilter.Points - 2; i++)
        {
            var velocity = (8 * (poses[i + 1] - poses[i - 1]) - (poses[i + 2] - poses[i - 2])) / (12 * CellS);
            var bend = 16 * (poses[i + 1] + poses[i - 1]) - (poses[i + 2] + poses[i - 2]) - 30 * poses[i];
            var pose = poses[i].ToPose();
            var head = Kinematics.Head(pose, velocity.ToPose(), (bend / (12 * CellS * CellS)).ToPose(), 0, mount);
            result[i - 2] = new QuickSample(
                new Vector4((float)pose.PitchDeg, (float)pose.RollDeg, (float)pose.SledM, (float)pose.YawDeg),
                (felts.IsEmpty ? head.FeltG : felts[i].ToVec3()).ToSingle(),
                (turns.IsEmpty ? head.AngularVelocityDegPerS : turns[i].ToVec3()).ToSingle());
        }

        return result;
    }
}

/// <summary>Poses and vectors as four lanes, so that one filter serves them all.</summary>
internal static class LaneConversions
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Lanes ToLanes(this Pose pose) =>
        Vector256.Create(pose.PitchDeg, pose.RollDeg, pose.SledM, pose.YawDeg);

    public static Lanes ToLanes(this Vec3 vector) => Vector256.Create(vector.X, vector.Y, vector.Z, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pose ToPose(this Lanes lanes) => new(lanes[0], lanes[1], lanes[2]) { YawDeg = lanes[3] };

    public static Vec3 ToVec3(this Lanes lanes) => new(lanes[0], lanes[1], lanes[2]);
}
