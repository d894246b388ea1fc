using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Running;
using Rig.Engine.Safety;
using Rig.Models.Geometry;
using Rig.Models.Recordings;

namespace Rig.Engine.Experimenting;

/// <summary>
/// Hears every sample all day, and keeps only the latest: spikes for the displays, the motion that a fibre remembers,
/// and whatever comes while one run is closed and the next is opened. Only the acquisition thread may use it.
/// </summary>
internal sealed class Listener
{
    private const long MillisecondUs = 1000;

    /// <summary>A spike reaches the computer this long after it was stamped, at the very most.</summary>
    private const long LatestSpikeUs = 500_000;

    private static readonly long MotionStepUs = Microseconds.FromSeconds(MotionTrack.StepS);
    private static readonly long RememberedUs = Microseconds.FromSeconds(Prelude.LongestS);
    private static readonly long HeardUs = Microseconds.FromSeconds(ExperimentFrame.HeardS);

    private readonly Queue<long> _spikesUs = new();
    private readonly Queue<PositionRow> _positions = new();
    private readonly Queue<(long TimeUs, Pose Pose)> _motion = new();
    private (int Count, long FirstUs, long LastUs, Pose Sum) _step;
    private Backlog? _backlog;
    private long _nowUs;

    public long LastSpikeUs { get; private set; } = long.MinValue / 2;

    public IEnumerable<long> SpikesUs => _spikesUs;

    public void Hear(Supervisor supervisor)
    {
        var samples = supervisor.Bench.Samples;
        _nowUs = supervisor.Bench.Clock.NowUs;
        _backlog?.Positions.AddRange(supervisor.Positions);
        _backlog?.SpikeTimesUs.AddRange(samples.SpikeTimesUs);
        _backlog?.Gaps.AddRange(samples.Gaps);
        foreach (var spikeUs in samples.SpikeTimesUs)
        {
            _spikesUs.Enqueue(spikeUs);
            LastSpikeUs = spikeUs;
        }

        foreach (var row in supervisor.Positions)
        {
            _positions.Enqueue(row);
            Remember(row);
        }

        Trim(_spikesUs, timeUs => timeUs, _nowUs - HeardUs);
        Trim(_positions, row => row.TimeUs, _nowUs - 2 * LatestSpikeUs);
        Trim(_motion, step => step.TimeUs, _nowUs - RememberedUs);
    }

    /// <summary>
    /// Called as a run ends. The next, if it follows at once, starts at this one's last spike, so that a spike still on
    /// its way falls in neither's past.
    /// </summary>
    public void KeepForNextRun() => KeepFrom(Math.Clamp(LastSpikeUs, _nowUs - LatestSpikeUs, _nowUs));

    /// <summary>No run follows at once.</summary>
    public void LetGo() => _backlog = null;

    /// <summary>Returns when the run starts: now, unless it follows another.</summary>
    public long BeginRun()
    {
        if (_backlog is null)
        {
            KeepFrom(_nowUs);
        }

        return _backlog!.OriginUs;
    }

    public Backlog TakeBacklog()
    {
        var backlog = _backlog!;
        _backlog = null;
        return backlog;
    }

    /// <summary>The motion from one time up to a run's start, on that run's clock.</summary>
    public List<TimedPose> MotionBetween(long fromUs, long originUs) =>
    [
        .. _motion.Where(step => step.TimeUs > fromUs && step.TimeUs < originUs)
            .Select(step => new TimedPose(Microseconds.ToSeconds(step.TimeUs - originUs), step.Pose)),
    ];

    private static void Trim<T>(Queue<T> items, Func<T, long> timeUs, long beforeUs)
    {
        while (items.TryPeek(out var oldest) && timeUs(oldest) < beforeUs)
        {
            items.Dequeue();
        }
    }

    /// <summary>On a whole millisecond, which is all that a run's start_time holds.</summary>
    private void KeepFrom(long timeUs) =>
        _backlog = new Backlog(timeUs - timeUs % MillisecondUs, [.. _positions], [], []);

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
