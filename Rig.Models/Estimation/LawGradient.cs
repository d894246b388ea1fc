using System.Runtime.CompilerServices;
using Rig.Models.Geometry;

namespace Rig.Models.Estimation;

/// <summary>A law's rate with its derivatives in the <see cref="LawParameters"/>.</summary>
internal readonly struct LawGradient
{
    /// <summary>A unit driven below threshold is silent. The floor keeps the logarithm of its rate finite.</summary>
    private const double FloorSps = 1e-3;

    private readonly RateLaw _law;
    private readonly Vec3 _first;
    private readonly Vec3 _second;

    public LawGradient(RateLaw law)
    {
        _law = law;
        (_first, _second) = law.Vector.Tangents();
    }

    /// <summary>Returns the rate, and adds <paramref name="weight"/> times its derivatives to <paramref name="sum"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Accumulate(Vec3 feltG, Vec3 feltRateGPerS, double weight, Span<double> sum)
    {
        var led = feltG + _law.LeadS * feltRateGPerS;
        var unclipped = (1 + _law.Vector.Dot(led)) / 2;
        var drive = unclipped > 1 ? 1 : unclipped < 1e-9 ? 1e-9 : unclipped;
        var logPower = _law.N * Math.Log(drive);
        var power = Math.Exp(logPower);
        var rateSps = _law.F0Sps + _law.KSps * power;
        if (rateSps < FloorSps)
        {
            return FloorSps;
        }

        var perShear = drive == unclipped ? weight * _law.KSps * _law.N * power / (2 * drive) : 0;
        sum[5] += perShear * _law.Vector.Dot(feltRateGPerS);
        sum[4] += weight * _law.KSps * power * logPower;
        sum[3] += weight * power;
        sum[2] += weight;
        sum[1] += perShear * _second.Dot(led);
        sum[0] += perShear * _first.Dot(led);
        return rateSps;
    }
}
