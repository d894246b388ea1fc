using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Drivers.Devices;
using Rig.Drivers.Serial;
using Rig.Drivers.Voltage;
using Rig.Engine.Benches;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Simulation;

namespace Rig.Engine.Setup.Diagnosing;

/// <summary>
/// Opens each device by itself, so that one that is broken hides nothing about the others, and listens to them at rest.
/// </summary>
internal sealed class Doctor(RigFile rig, DoctorReport findings)
{
    /// <summary>With a board's warm-up, long enough to learn its clock's drift.</summary>
    private const long ListenUs = 2_000_000;

    /// <summary>A trace is listened to until those seconds' spikes have settled, but no longer than this.</summary>
    private const long LongestTraceUs = 8_000_000;

    /// <exception cref="OperationCanceledException">A signal came first.</exception>
    public static DoctorReport Examine(RigFile rig, Computer computer, Func<bool> isSignalled)
    {
        var named = rig.SerialSections.Select(serial => SerialPorts.Resolve(serial.Port)).ToHashSet();
        var otherPorts = SerialPorts.List().Where(port => !named.Contains(SerialPorts.Resolve(port.Path)));
        var findings = new DoctorReport(rig.Source.Name, [.. otherPorts]);
        new Doctor(rig, findings).ExamineDevices(computer, new OpeningClock(computer.Clock, isSignalled));
        foreach (var objection in StartPose.Objections(rig))
        {
            findings.Note(mustFix: true, $"{rig.Source.Name}: {objection}");
        }

        return findings;
    }

    /// <summary>A link that is silent at the end is waited for, as a run would wait.</summary>
    private SampleBuffer Listen(IRigClock clock, ITable? table, List<ISampleSource> sources)
    {
        var heard = new SampleBuffer();
        var startUs = clock.NowUs;
        var devices = sources.Append<IDevice?>(table).OfType<IDevice>().ToList();
        var latestUs = startUs + ListenUs + Microseconds.FromSeconds(rig.Safety.GiveUpS);
        devices.ForEach(device => device.Link?.Supervise());
        bool AnyIsSilent() => devices.Exists(device => SilenceWatch.IsSilent(device, clock.NowUs));
        bool AwaitsTrace() => clock.NowUs < startUs + LongestTraceUs
            && sources.OfType<VoltageDiscriminator>().Any(voltage => !(voltage.SettledUs > startUs + ListenUs));

        while (sources.Count > 0 && (clock.NowUs < (AnyIsSilent() ? latestUs : startUs + ListenUs) || AwaitsTrace()))
        {
            clock.SleepUntil(clock.NowUs + Bench.TickUs);
            sources.ForEach(source => source.Poll(heard));
            table?.Poll();
            sources.ForEach(source => source.HoldWire?.Release());
        }

        heard.SpikeTimesUs.RemoveAll(timeUs => timeUs < startUs || timeUs > startUs + ListenUs);
        return heard;
    }

    private void ExamineDevices(Computer computer, OpeningClock clock)
    {
        using var opener = new DeviceOpener(rig, computer, clock);
        var (table, tableReport) = Open("table", opener.Table);
        var (encoder, encoderReport) = Open("encoder", opener.Encoder);
        var (discriminator, spikeReport) = rig.HasOneBoard && encoder is null
            ? (null, findings.Add("discriminator", null))
            : Open("discriminator", opener.Discriminator);
        var button = rig.StopButton is null ? null : Open("stop_button", opener.StopButton).Device;
        List<ISampleSource> sources = [.. new ISampleSource?[] { encoder, discriminator }.OfType<ISampleSource>()];
        var heard = Listen(clock, table, [.. sources.Distinct()]);
        findings.Sleep = opener.Wakefulness?.Description;
        var links = new LinkChecks(findings, opener.Priority, computer.Clock.NowUs);
        var signals = new SignalChecks(rig, findings, heard, Microseconds.ToSeconds(ListenUs));
        if (table is ISetupCheck check)
        {
            Describe(check, tableReport);
        }

        if (encoder is not null)
        {
            signals.Describe(encoder, encoderReport);
        }

        if (discriminator is not null)
        {
            signals.Describe(discriminator, spikeReport);
        }

        if (discriminator is VoltageDiscriminator voltage)
        {
            TraceChecks.Describe(voltage, heard, spikeReport, findings);
        }
        else if (rig.Virtual.Electrode is not null)
        {
            using var bench = VirtualBench.Open(rig, seed: 0, new VirtualClock());
            TraceChecks.Describe(bench.Voltage!, Listen(bench.Clock, null, [bench.Voltage!]), spikeReport, findings);
        }

        foreach (var advice in sources.OfType<ISetupCheck>().SelectMany(source => source.SetupProblems()))
        {
            findings.Note(advice.MustFix, advice.Message);
        }

        (IDevice?, DeviceReport)[] listened =
            [(table, tableReport), (encoder, encoderReport), (discriminator, spikeReport)];
        foreach (var (device, report) in listened)
        {
            if (device is not null && sources.Count > 0)
            {
                links.Describe(device, report);
            }
        }

        IDevice?[] devices = [table, encoder, discriminator, button];
        foreach (var fault in devices.Select(device => device?.Fault).OfType<DeviceFault>())
        {
            findings.Note(mustFix: true, fault.Message);
        }
    }

    private (T? Device, DeviceReport Report) Open<T>(string role, Func<T?> open)
        where T : class, IDevice
    {
        try
        {
            var device = open();
            var info = device?.Info ?? new DeviceInfo("virtual", null, "virtual", Simulated: true);
            return (device, findings.Add(role, info));
        }
        catch (DeviceException error)
        {
            findings.Note(mustFix: true, error.Message);
            return (null, findings.Add(role, null));
        }
    }

    private void Describe(ISetupCheck table, DeviceReport report)
    {
        foreach (var fact in table.Facts(rig.Limits))
        {
            var figures = fact.Figures.Select(figure => KeyValuePair.Create(figure.Key, Json.Number(figure.Value)));
            report.Add(fact.Key, new JsonObject(figures), fact.Line);
        }

        foreach (var problem in table.SetupProblems())
        {
            findings.Note(problem.MustFix, problem.Message);
        }
    }
}
