using Rig.Drivers.Devices;
using Rig.Drivers.Grbl;
using Rig.Models.Geometry;

namespace Rig.Simulation.Grbl;

/// <summary>The <c>$H</c> cycle, as a sequence of conditions that are waited for in turn.</summary>
internal sealed class GrblHoming(GrblMachine machine)
{
    private const int ZMotor = 2;
    private const int LocateRate = 24, SeekRate = 25, DebounceMs = 26, PullOff = 27;
    private const int NoSwitchAlarm = 9;

    private GrblSettings Settings => machine.Eeprom.Settings;

    public void Start()
    {
        var waits = (machine.HomingSwitches is { } switches ? AgainstSwitches(switches) : WithoutSwitches())
            .GetEnumerator();
        (machine.State, machine.IsSeeking) = (GrblState.Home, true);
        waits.MoveNext();
        machine.Unfinished = () => waits.Current() && !waits.MoveNext();
    }

    /// <summary>The stock build seeks Z's switch first, and a turntable has none.</summary>
    private IEnumerable<Func<bool>> WithoutSwitches()
    {
        yield return Travel(ZMotor, SearchDistance(ZMotor), SeekRate);
        machine.Raise(NoSwitchAlarm, delayUs: 0);
        yield return () => false;
    }

    private IEnumerable<Func<bool>> AgainstSwitches(Vec3 switches)
    {
        foreach (var motor in Enumerable.Range(0, ZMotor))
        {
            foreach (var rate in new[] { SeekRate, LocateRate })
            {
                var ended = Travel(motor, SearchDistance(motor), rate);
                yield return () => ended() || machine.Travelled.OnMotor(motor) >= switches.OnMotor(motor);
                machine.Motion.Reset(machine.Position);
                yield return Delay(DebounceMs);
                yield return Travel(motor, -Settings[PullOff], SeekRate);
                yield return Delay(DebounceMs);
            }
        }

        machine.CountFrom(new Vec3(-Settings[PullOff], -Settings[PullOff], machine.Position.Z));
        machine.IsSeeking = false;
        yield return Delay(GrblSettings.IdleDelay);
        machine.State = GrblState.Idle;
    }

    private double SearchDistance(int motor) => 1.5 * Settings[GrblSettings.FirstTravel + motor];

    private Func<bool> Travel(int motor, double distance, int rateSetting)
    {
        machine.Plan(
            machine.Position + Motors.PerMotor(each => each == motor ? distance : 0), Settings[rateSetting]);
        return () => !machine.Motion.IsMoving;
    }

    private Func<bool> Delay(int msSetting)
    {
        var endUs = machine.NowUs + Settings[msSetting] * Microseconds.PerMs;
        return () => machine.NowUs >= endUs;
    }
}
