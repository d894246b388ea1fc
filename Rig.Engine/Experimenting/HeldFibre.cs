using Rig.Data.Experiments;
using Rig.Data.RunFolders;
using Rig.Engine.Benches;
using Rig.Engine.Live;
using Rig.Engine.Looping;
using Rig.Engine.Operating;
using Rig.Engine.Protocols;
using Rig.Engine.Running;
using Rig.Engine.Safety;
using Rig.Models.Estimation;
using Rig.Simulation.Units;

namespace Rig.Engine.Experimenting;

/// <summary>
/// The fibre on the electrode: it makes each run carry on from the last, and ends a run if the fibre is lost.
/// Only the loop's thread may use it.
/// </summary>
/// <param name="seed">The seed of its virtual unit.</param>
internal sealed class HeldFibre(
    RigLoop loop, RecentSamples recent, ExperimentWriter writer, ExperimentClock clock, int seed, VirtualNerve nerve)
    : IRunSeries
{
    public const string LostCause = "unit_lost";

    /// <summary>The fibre is lost this long after the fit has noticed a silence that it cannot explain.</summary>
    private const long SilentUs = 1_500_000;

    /// <summary>It is also lost if a run has had no spike at all, this long after spikes were expected.</summary>
    private const long NeverFiredUs = 8_000_000;

    /// <summary>A fibre that rests more slowly than this may be silent for as long as the head is still.</summary>
    private const double SlowestRestSps = 2;

    /// <summary>Spikes found in a voltage trace come late. A run waits this long for those of its rest.</summary>
    private const long RestPatienceUs = 1_200_000;

    private readonly long _foundUs = loop.NowUs;

    /// <summary>The live fit leaves out the fibre's first runs, up to the last run that started afresh.</summary>
    private int _runsLeftOut;
    private Task<LoadedRun?> _earlier = Read(writer.Fibre, 0);
    private VectorEstimate? _estimate;
    private IVirtualUnit? _emulatedUnit;
    private long _recordedUntilUs = loop.NowUs;
    private long _originUs;
    private long? _quietSinceUs;
    private bool _expectsSpikes;

    public UnitHistory History { get; private set; } = new(default, null, Prelude.None, null);

    public Func<string> FindFibreFolder => writer.FindFibreFolder;

    public IVirtualUnit? Unit => loop.Bench.Preparation?.Unit ?? _emulatedUnit;

    /// <summary>The fibre was lost, and has not been heard since.</summary>
    public bool IsGone => writer.Fibre is { Notebook.Lost: true } && SettledUs - recent.LastSpikeUs > SilentUs;

    private long SettledUs => loop.Bench.SpikesSettledUs;

    /// <summary>
    /// Makes the software discriminator learn this fibre afresh. A virtual nerve, in this process or in an emulator,
    /// moves to this fibre's unit.
    /// </summary>
    public void FindUnit()
    {
        loop.Bench.Voltage?.Forget();
        loop.Bench.Preparation?.FindUnit(seed, nerve);
        if (loop.Bench is { Preparation: null } bench
            && (bench.Voltage is null ? bench.Discriminator.Info : bench.Encoder.Info).Simulated
            && loop.Rig.Virtual.Unit is { SeedFile: { } path } unit)
        {
            SeedFile.Put(path, seed, nerve);
            _emulatedUnit = (unit with { Nerve = nerve }).Create(seed);
        }
    }

    /// <summary>Null if a stop came before anything was recorded.</summary>
    public RunEnding? Run(RunRequest request)
    {
        loop.AwaitSpikeClock();
        _originUs = recent.BeginRun();
        loop.AwaitSpikes(_originUs, _originUs - _recordedUntilUs > RestPatienceUs ? RestPatienceUs : 0);
        var prelude = recent.Between(_recordedUntilUs, _originUs);
        var folder = loop.While(() => writer.NextRunFolder(request.Protocol.Name));
        var fibre = writer.Fibre!;
        loop.Await(_earlier);
        var isAfresh = request.Protocol.Steps.OfType<SeekStep>().Any(MeasuresAgain)
            || fibre.Runs.Skip(_runsLeftOut).Any(run => fibre.ConditionOf(run) != writer.Condition);
        History = new UnitHistory(clock.At(_originUs), _earlier.Result, prelude, isAfresh ? null : _estimate)
        {
            IsAfresh = isAfresh,
        };
        var settings = request.Settings with
        {
            Folder = folder,
            Subject = fibre.Manifest.Subject,
            Unit = fibre.Name,
            Side = fibre.Manifest.Side,
            Species = fibre.Manifest.Species,
            Condition = writer.Condition,
        };
        request = request with { Seed = seed, Settings = settings };
        var finished = new RunSession(request) { Series = this, Show = Announce }.Run(loop, loop.Feed);
        if (finished is not null)
        {
            _runsLeftOut = isAfresh ? fibre.Runs.Count : _runsLeftOut;
            Conclude(finished);
        }

        return finished?.Ending;

        IDisposable? Announce()
        {
            _quietSinceUs = loop.NowUs;
            _expectsSpikes = _estimate?.RestSps is { } restSps
                ? restSps >= SlowestRestSps
                : recent.RestingDischargeUs > _foundUs;
            loop.Feed.Tell($"{fibre.Name}: {Path.GetFileName(folder)} started");
            return null;
        }
    }

    Backlog IRunSeries.TakeBacklog() => recent.TakeBacklog();

    StopRequest? IRunSeries.ReasonToEnd()
    {
        // While a link is stalled, spikes are late rather than missing. During a pause, the electrode may be moved.
        var isSilent = loop.Feed.Run!.IsUnitSilent;
        var isFiring = !isSilent && recent.LastSpikeUs >= _originUs;
        _expectsSpikes |= isSilent || !loop.Supervisor.Measured.IsLevel();
        _quietSinceUs = isFiring || !_expectsSpikes || loop.Supervisor.IsWaiting ? null : _quietSinceUs ?? loop.NowUs;
        return SettledUs - _quietSinceUs > (isSilent ? SilentUs : NeverFiredUs)
            ? new StopRequest(LostCause, "The fibre was lost.")
            : null;
    }

    void IRunSeries.KeepForNextRun(long endUs)
    {
        recent.KeepForNextRun(endUs);
        _recordedUntilUs = endUs;
    }

    private static Task<LoadedRun?> Read(StoredFibre? fibre, int runsLeftOut) =>
        Task.Run(() => fibre?.Runs.Count > runsLeftOut ? fibre.Only(fibre.Runs.Skip(runsLeftOut)).Load() : null);

    /// <summary>
    /// A seek builds on earlier runs only if it asks for a narrower cone than they reached. Otherwise their spikes
    /// would end the seek at once, and it would miss any change in the fibre.
    /// </summary>
    private bool MeasuresAgain(SeekStep seek) => !(_estimate?.DirectionCone95Deg > seek.Target.ConeDeg);

    private void Conclude(FinishedRun finished)
    {
        var (view, ending) = (finished.View, finished.Ending);
        view.Stage = view.Stage with { State = ending.Status.Name() };
        _estimate = view.Estimate is { LostAtS: null } estimate ? estimate : null;
        var outcome = $"{ending.Status.Name()} after {ending.TimeS:0.0} s. {ending.Reason}".TrimEnd();
        var written = writer.AddRun(finished.Folder, outcome);
        loop.Await(ending.Cause == LostCause ? writer.Write(NoteEntry.Lost) : written);
        _earlier = Read(writer.Fibre, _runsLeftOut);
    }
}
