using Rig.Engine.Live;
using Rig.Engine.Looping;
using Rig.Engine.Protocols;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;

namespace Rig.Engine.Running;

/// <summary>Carries out one step.</summary>
internal interface IStepRunner
{
    /// <summary>
    /// Called at the step's start and then on each tick that is not paused or held. It never blocks. True once the step
    /// is over and the table idle.
    /// </summary>
    /// <param name="elapsedS">Since the step began, pauses and holds aside.</param>
    bool Advance(double elapsedS);

    /// <summary>Called instead on each tick for which the table is paused or held.</summary>
    void Interrupt()
    {
    }
}

/// <param name="Warn">Takes a stable cause and a message, for the events and the displays.</param>
internal sealed record StepContext(
    RigFile Rig, Supervisor Supervisor, LiveAnalysis Analysis, Action<string, string> Warn)
{
    public Step? NextStep { get; init; }
}

internal static class StepRunners
{
    public static IStepRunner For(PlannedStep planned, StepContext context) => planned.Step switch
    {
        HoldStep hold => new HoldRunner(hold, context),
        SeekStep seek => new SeekRunner(seek, context),
        _ => new MotionRunner(new Motion(context.Supervisor, planned.Motion!, context.Rig)),
    };

    private sealed class MotionRunner(Motion motion) : IStepRunner
    {
        public bool Advance(double elapsedS) => motion.Advance();
    }

    private sealed class HoldRunner(HoldStep hold, StepContext context) : IStepRunner
    {
        private readonly int _spikesBefore = context.Analysis.SpikeCount;

        public bool Advance(double elapsedS)
        {
            var spikes = context.Analysis.SpikeCount - _spikesBefore;
            if (spikes >= hold.Spikes)
            {
                return true;
            }

            if (elapsedS >= hold.Seconds && hold.Spikes is { } wanted)
            {
                context.Warn(
                    "timeout",
                    $"The hold timed out after {hold.Seconds:G6} s with {spikes} of {wanted} spikes. The run goes on.");
            }

            return elapsedS >= hold.Seconds;
        }
    }
}
