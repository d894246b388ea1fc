using Rig.Drivers.Devices;
using Rig.Models.Geometry;

namespace Rig.Drivers.Grbl;

/// <summary>
/// The motors' position between status reports. A model of the controller is fed what the controller accepted, and
/// each report corrects it: in time as far as that explains the difference, and in position for the rest.
/// </summary>
internal sealed class GrblTracker
{
    private const int TrailMs = 1024;
    private const int LargestShiftMs = 30;

    // The shortest report takes this long to cross the wire, so it was made up no later than that before it arrived.
    private const int ReportMs = 4;

    private readonly Vec3[] _trail = new Vec3[TrailMs];
    private readonly Motors _motors;
    private long _headMs;
    private long _nowMs;
    private long _lagMs;
    private Vec3 _residual;

    public GrblTracker(Vec3 position, long nowUs, Motors motors)
    {
        _motors = motors;
        _headMs = _nowMs = nowUs / Microseconds.PerMs;
        RestAt(position);
    }

    public GrblMotionModel Model { get; } = new();

    public Vec3 Position => At(_nowMs) + _residual;

    public void RestAt(Vec3 position)
    {
        Model.Reset(position);
        Array.Fill(_trail, position);
        _residual = default;
    }

    public void AdvanceTo(long timeUs)
    {
        _nowMs = Math.Max(_nowMs, timeUs / Microseconds.PerMs);
        while (_headMs < _nowMs - _lagMs)
        {
            _headMs = Model.IsMoving ? _headMs : Math.Max(_headMs, _nowMs - _lagMs - TrailMs);
            Model.Advance(0.001);
            _trail[++_headMs & (TrailMs - 1)] = Model.Position;
        }
    }

    public void Hold(long nowUs)
    {
        AdvanceTo(nowUs);
        Model.Hold();
    }

    public void Resume(long nowUs)
    {
        AdvanceTo(nowUs);
        Model.Resume();
    }

    public bool Expects(GrblReport report) => !_motors.IsGross(Fit(report).Residual - _residual);

    public void Correct(GrblReport report)
    {
        if (report is { IsParked: true, IsFresh: true } && Model.IsHolding)
        {
            Model.SettleNear(report.Position);
            Array.Fill(_trail, Model.Position);
        }

        (var aheadMs, _residual) = Fit(report);
        _lagMs -= aheadMs;
        AdvanceTo(report.ArrivalUs);
    }

    /// <summary>
    /// Finds the moment of the model's path that best matches a report, preferring those at which it could have been
    /// made.
    /// </summary>
    private (long AheadMs, Vec3 Residual) Fit(GrblReport report)
    {
        var latestMs = Math.Max(report.AskedUs / Microseconds.PerMs, report.ArrivalUs / Microseconds.PerMs - ReportMs);
        var earliestMs = Math.Max(report.AskedUs / Microseconds.PerMs, latestMs - TrailMs / 2);

        // A late hold ends further along the path, not later on the same one, so no shift in time can explain it.
        var (shiftMs, costPerMs) = (Model.IsHolding ? 0 : LargestShiftMs, ShiftCostPerMs(latestMs));
        var best = (Cost: double.PositiveInfinity, AheadMs: 0L, Residual: _residual);
        for (var ms = earliestMs - shiftMs; ms <= latestMs + shiftMs; ms++)
        {
            var (aheadMs, residual) = (ms - Math.Clamp(ms, earliestMs, latestMs), report.Position - At(ms));
            var cost = residual.Dot(residual) + Math.Pow(costPerMs * aheadMs, 2);
            best = cost < best.Cost ? (cost, aheadMs, residual) : best;
        }

        return (best.AheadMs, best.Residual);
    }

    /// <summary>
    /// How much error a shift of one millisecond has to remove. On a ramp a shift also changes the speed, and so the
    /// position until the next report; near a turn, the far side would match as well as the near.
    /// </summary>
    private double ShiftCostPerMs(long clockMs)
    {
        const int SpanMs = 15;
        var (before, after) = (At(clockMs) - At(clockMs - SpanMs), At(clockMs + SpanMs) - At(clockMs));
        var speed = (before + after).Length / (2 * SpanMs);
        var acceleration = (after - before).Length / (SpanMs * SpanMs);
        return 5e-5 + 0.3 * speed + 60 * acceleration;
    }

    private Vec3 At(long clockMs)
    {
        var modelMs = Math.Max(clockMs - _lagMs, _headMs - TrailMs + 1);
        return modelMs > _headMs ? Model.PositionAfter((modelMs - _headMs) / 1000.0) : _trail[modelMs & (TrailMs - 1)];
    }
}
