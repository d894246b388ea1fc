using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Looping;
using Rig.Engine.Running;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Engine.Experimenting;

/// <summary>
/// Hears every sample all day, and keeps only the latest: the motion that a fibre remembers, its rest just before a
/// run, and whatever comes while one run is closed and the next is opened. Only the loop's thread may use it.
/// </summary>
internal sealed class RecentSamples(RigLoop loop)
{
    /// <summary>A spike reaches the computer this long after it was stamped, at the very most.</summary>
    private const long LatestSpikeUs = 500_000;

    private const long LongestRestUs = 5_000_000;

    /// <summary>A fibre is not yet isolated, or not at rest, until this long after a move or its own start.</summary>
    private const long SettlingUs = 300_000;

    /// <summary>A longer silence ends a rest, since the electrode may not have found the fibre yet.</summary>
    private const long LongestIntervalUs = 500_000;

    private static readonly long MotionStepUs = Microseconds.FromSeconds(MotionTrack.StepS);
    private static readonly long RememberedUs = Microseconds.FromSeconds(Prelude.LongestS);

    private readonly Queue<long> _spikesUs = new();
    private readonly Queue<PositionRow> _positions = new();
    private readonly Queue<(long TimeUs, Pose Pose)> _motion = new();
    private (int Count, long FirstUs, long LastUs, Pose Sum) _step;
    private Backlog? _backlog;
    private long _disturbedUs;

    public long LastSpikeUs { get; private set; } = long.MinValue / 2;

    /// <summary>When the fibre was last heard to fire steadily between runs, with the head level and still.</summary>
    public long RestingDischargeUs { get; private set; } = long.MinValue;

    public void Hear()
    {
        var (supervisor, samples) = (loop.Supervisor, loop.Bench.Samples);
        var isAtRest = supervisor is { Fault: null, IsHolding: false } && !loop.IsBusy && supervisor.Measured.IsLevel();
        _disturbedUs = isAtRest && samples.Gaps.Count == 0 ? _disturbedUs : loop.NowUs;
        _backlog?.Positions.AddRange(supervisor.Positions);
        _backlog?.SpikeTimesUs.AddRange(samples.SpikeTimesUs);
        _backlog?.SyncUs.AddRange(samples.SyncUs);
        _backlog?.Gaps.AddRange(samples.Gaps);
        _backlog?.Voltage.AddRange(samples.Voltage);
        _backlog?.Slices.AddRange(samples.Slices);
        foreach (var spikeUs in samples.SpikeTimesUs)
        {
            _disturbedUs = Math.Max(_disturbedUs, spikeUs - LastSpikeUs > LongestIntervalUs ? spikeUs : 0);
            _spikesUs.Enqueue(spikeUs);
            LastSpikeUs = spikeUs;
            RestingDischargeUs = spikeUs - _disturbedUs > LongestIntervalUs ? spikeUs : RestingDischargeUs;
        }

        foreach (var row in supervisor.Positions)
        {
            _positions.Enqueue(row);
            Remember(row);
        }

        Trim(_spikesUs, timeUs => timeUs, Math.Min(loop.NowUs, _backlog?.OriginUs ?? long.MaxValue) - LongestRestUs);
        Trim(_positions, row => row.TimeUs, loop.NowUs - 2 * LatestSpikeUs);
        Trim(_motion, step => step.TimeUs, loop.NowUs - RememberedUs);
    }

    /// <summary>
    /// Called as a run ends, in case the next run follows at once. If the discriminator says when all spikes are in,
    /// the next run starts at this run's end. If not, it starts at this run's last spike, so that it catches any spike
    /// that is still on its way.
    /// </summary>
    public void KeepForNextRun(long endUs) =>
        KeepFrom(loop.Bench.SpikesWholeUntilUs is null ? Math.Clamp(LastSpikeUs, endUs - LatestSpikeUs, endUs) : endUs);

    /// <summary>No run follows at once.</summary>
    public void DropBacklog() => _backlog = null;

    /// <summary>Returns when the run starts: now, unless it follows another.</summary>
    public long BeginRun()
    {
        if (_backlog is null)
        {
            KeepFrom(loop.NowUs);
        }

        return _backlog!.OriginUs;
    }

    public Backlog TakeBacklog()
    {
        var backlog = _backlog!;
        _backlog = null;
        return backlog;
    }

    /// <summary>The motion and the rest between a time and a run's start, on that run's clock.</summary>
    public Prelude Between(long fromUs, long originUs)
    {
        double Before(long timeUs) => Microseconds.ToSeconds(timeUs - originUs);
        var poses = _motion.Where(step => step.TimeUs > fromUs && step.TimeUs < originUs)
            .Select(step => new TimedPose(Before(step.TimeUs), step.Pose));
        var restFromUs = Math.Max(Math.Max(fromUs, _disturbedUs) + SettlingUs, originUs - LongestRestUs);
        var hasRest = originUs - restFromUs > LongestIntervalUs && originUs - LastSpikeUs < LongestIntervalUs
            && loop.Bench.SpikesSettledUs >= originUs;
        var restSpikesUs = _spikesUs.Where(spikeUs => hasRest && spikeUs >= restFromUs && spikeUs < originUs);
        return new Prelude([.. poses], [.. restSpikesUs.Select(Before)], hasRest ? -Before(restFromUs) : 0);
    }

    private static void Trim<T>(Queue<T> items, Func<T, long> timeUs, long beforeUs)
    {
        while (items.TryPeek(out var oldest) && timeUs(oldest) < beforeUs)
        {
            items.Dequeue();
        }
    }

    private void KeepFrom(long timeUs) => _backlog = new Backlog(Backlog.OnWholeMs(timeUs), [.. _positions], [], []);

    /// <summary>Averages the poses over each step of the fit's own grid.</summary>
    private void Remember(PositionRow row)
    {
        if (_step.Count > 0 && row.TimeUs - _step.FirstUs >= MotionStepUs)
        {
            _motion.Enqueue(((_step.FirstUs + _step.LastUs) / 2, 1.0 / _step.Count * _step.Sum));
            _step = default;
        }

        var firstUs = _step.Count == 0 ? row.TimeUs : _step.FirstUs;
        _step = (_step.Count + 1, firstUs, row.TimeUs, _step.Sum + row.Pose);
    }
}
