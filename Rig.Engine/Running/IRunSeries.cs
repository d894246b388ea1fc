using Rig.Data.RunFolders;
using Rig.Drivers.Devices;
using Rig.Engine.Live;
using Rig.Simulation.Units;

namespace Rig.Engine.Running;

/// <summary>What was acquired between a run's start and its first tick, on the rig clock.</summary>
/// <param name="Positions">From a little before the start, so that the first spike has a pose.</param>
internal sealed record Backlog(
    long OriginUs, List<PositionRow> Positions, List<long> SpikeTimesUs, List<StreamGap> Gaps);

/// <summary>
/// What a run needs to take its place among others on the same fibre, with the devices open throughout.
/// </summary>
internal interface IRunSeries
{
    /// <summary>When the run's clock started, which is before its folder is made.</summary>
    DateTimeOffset StartTime { get; }

    UnitHistory? History { get; }

    /// <summary>The virtual unit, in this process or an emulator's; null for a real one.</summary>
    IVirtualUnit? Unit { get; }

    Func<string> FindFibreFolder { get; }

    Backlog TakeBacklog();

    /// <summary>Closes the run's folder while acquisition goes on, for the sake of the next run.</summary>
    RunEnding Close(Func<RunEnding> close);
}
