using System.Numerics;
using System.Runtime.CompilerServices;
using Rig.Models.Geometry;

namespace Rig.Models.Recordings;

/// <summary>
/// The growing samples of a track, which are most of a long run's memory. What only a sled or yaw needs is kept from
/// the first sample that has either, and quick motion only where there is some.
/// </summary>
internal sealed class MotionSamples
{
    private readonly AppendOnlyList<Tilt> _tilts = new();
    private readonly AppendOnlyList<Extras> _extras = new();
    private readonly AppendOnlyList<QuickStep> _quick = new();

    /// <summary>From the first quick step on, the place of each step among the quick ones, or -1.</summary>
    private readonly AppendOnlyList<int> _quickPlaces = new();

    public void Add(in MotionSample sample, in QuickStep quick)
    {
        _quick.Add(quick);
        Add(sample, _quick.Count - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in MotionSample sample, int quickPlace = -1)
    {
        if (_quick.Count > 0)
        {
            _quickPlaces.Add(quickPlace);
        }

        var pose = sample.Pose;
        var dialsDeg = new Vector2((float)pose.PitchDeg, (float)pose.RollDeg);
        _tilts.Add(new Tilt(dialsDeg, sample.FeltG.ToSingle(), sample.TurnDegPerS.ToSingle()));
        if (_extras.Count > 0 || quickPlace >= 0 || (sample.IsKnown && (pose.SledM != 0 || pose.YawDeg != 0)))
        {
            _extras.Add(new Extras((float)pose.SledM, (float)pose.YawDeg, sample.FeltRateGPerS.ToSingle()));
        }
    }

    public View Snapshot() => new(_tilts.Snapshot(), _extras.Snapshot(), _quick.Snapshot(), _quickPlaces.Snapshot());

    /// <summary>All that a table which only pitches and rolls needs.</summary>
    internal readonly record struct Tilt(Vector2 DialsDeg, Vector3 FeltG, Vector3 TurnDegPerS)
    {
        public bool IsKnown => !float.IsNaN(DialsDeg.X);
    }

    internal readonly record struct Extras(float SledM, float YawDeg, Vector3 FeltRateGPerS);

    /// <param name="extras">Of the last samples.</param>
    internal readonly struct View(
        AppendOnlyList<Tilt>.View tilts,
        AppendOnlyList<Extras>.View extras,
        AppendOnlyList<QuickStep>.View quick,
        AppendOnlyList<int>.View quickPlaces)
    {
        public int Count => tilts.Count;

        public bool HasQuickSteps => quick.Count > 0;

        private int FirstWithExtras => tilts.Count - extras.Count;

        public MotionSample this[int index]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get
            {
                ref readonly var tilt = ref tilts[index];
                if (!tilt.IsKnown)
                {
                    return MotionSample.Unknown;
                }

                var rest = index >= FirstWithExtras ? extras[index - FirstWithExtras] : Implied(tilt);
                var pose = new Vector4(tilt.DialsDeg, rest.SledM, rest.YawDeg);
                return new MotionSample(pose, tilt.FeltG, rest.FeltRateGPerS, tilt.TurnDegPerS);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ref readonly Tilt TiltAt(int index) => ref tilts[index];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool IsQuick(int index) =>
            index - (tilts.Count - quickPlaces.Count) is >= 0 and var place && quickPlaces[place] >= 0;

        public ref readonly QuickStep QuickAt(int index) =>
            ref quick[quickPlaces[index - (tilts.Count - quickPlaces.Count)]];

        /// <summary>With no sled the head feels only gravity, which turns against it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static Extras Implied(in Tilt tilt) =>
            new(0, 0, MathF.PI / 180 * Vector3.Cross(tilt.FeltG, tilt.TurnDegPerS));
    }
}

internal static class SinglePrecision
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector3 ToSingle(this Vec3 vector) => new((float)vector.X, (float)vector.Y, (float)vector.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 ToDouble(this Vector3 vector) => new(vector.X, vector.Y, vector.Z);
}
