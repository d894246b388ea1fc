using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Drivers.Devices;
using Rig.Drivers.Grbl;
using Rig.Drivers.Serial;
using Rig.Engine.Benches;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;

namespace Rig.Engine.Setup.Diagnosing;

/// <summary>Opens each device by itself, so that one that is broken hides nothing about the others, and listens to them at rest.</summary>
internal sealed class Doctor(RigFile rig, Diagnosis diagnosis)
{
    /// <summary>With a board's warm-up, long enough to learn its clock's drift.</summary>
    private const long ListenUs = 2_000_000;

    public static Diagnosis Examine(RigFile rig, Computer computer)
    {
        var named = rig.SerialSections.Select(serial => SerialPorts.Resolve(serial.Port)).ToHashSet();
        var diagnosis = new Diagnosis(rig.Source.Name, [.. SerialPorts.List().Where(port => !named.Contains(SerialPorts.Resolve(port.Path)))]);
        new Doctor(rig, diagnosis).ExamineDevices(computer);
        SupervisedBench.Objections(rig).ToList().ForEach(objection => diagnosis.Note(mustFix: true, $"{rig.Source.Name}: {objection}"));
        return diagnosis;
    }

    private static SampleBuffer Listen(IRigClock clock, GrblTable? table, List<ISampleSource> sources)
    {
        var (heard, startUs) = (new SampleBuffer(), clock.NowUs);
        while (sources.Count > 0 && clock.NowUs < startUs + ListenUs)
        {
            clock.SleepUntil(clock.NowUs + Bench.TickUs);
            sources.ForEach(source => source.Poll(heard));
            table?.Poll();
        }

        heard.SpikeTimesUs.RemoveAll(timeUs => timeUs < startUs);
        return heard;
    }

    private void ExamineDevices(Computer computer)
    {
        using var opener = new DeviceOpener(rig, computer);
        var (table, tableReport) = Open("table", opener.Table);
        var (encoder, encoderReport) = Open("encoder", opener.Encoder);
        var (discriminator, spikeReport) = rig.HasOneBoard && encoder is null ? (null, diagnosis.Add("discriminator", null)) : Open("discriminator", opener.Discriminator);
        var button = rig.StopButton is null ? null : Open("stop_button", opener.StopButton).Device;
        var heard = Listen(computer.Clock, table, [.. new ISampleSource?[] { encoder, discriminator }.OfType<ISampleSource>().Distinct()]);
        var signals = new SignalChecks(rig, diagnosis, heard, Microseconds.ToSeconds(ListenUs));
        if (table is not null)
        {
            Describe(table, tableReport);
        }

        if (encoder is not null)
        {
            signals.Describe(encoder, encoderReport);
        }

        if (discriminator is not null)
        {
            signals.Describe(discriminator, spikeReport);
        }

        foreach (var fault in new IDevice?[] { table, encoder, discriminator, button }.Select(device => device?.Fault).OfType<DeviceFault>())
        {
            diagnosis.Note(mustFix: true, fault.Message);
        }
    }

    private (T? Device, DeviceReport Report) Open<T>(string role, Func<T?> open)
        where T : class, IDevice
    {
        try
        {
            var device = open();
            return (device, diagnosis.Add(role, device?.Info ?? new DeviceInfo("virtual", null, "virtual", Simulated: true)));
        }
        catch (DeviceException error)
        {
            diagnosis.Note(mustFix: true, error.Message);
            return (null, diagnosis.Add(role, null));
        }
    }

    private void Describe(GrblTable table, DeviceReport report)
    {
        foreach (var axis in rig.Limits.Fitted)
        {
            var (steps, floor) = (table.Settings.StepsPerUnit.On(axis), table.Settings.SpeedFloor[axis]);
            report.Add(
                axis.Name(),
                new JsonObject { ["steps_per_unit"] = steps, ["speed_floor"] = Json.Number(floor) },
                $"{axis.Name()}: {steps:G6} steps a {(axis == Axis.Sled ? "millimetre" : "degree")}, speed floor {floor:G2} {axis.Unit()}/s");
        }

        foreach (var problem in table.Problems)
        {
            diagnosis.Note(problem.Fatal, problem.ToString());
        }
    }
}
