using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Drivers.Devices;
using Rig.Drivers.Gpio;
using Rig.Engine.Rigs;
using Rig.Engine.Safety;
using Rig.Models.Geometry;

namespace Rig.Engine.Setup.Diagnosing;

/// <summary>Judges what the encoder and the discriminator sent while the table stood still.</summary>
internal sealed class SignalChecks(RigFile rig, DoctorReport findings, SampleBuffer heard, double heardS)
{
    /// <summary>The 250 Hz that a recording promises, less what a board's clock may be off.</summary>
    private const double SlowestHz = 245;

    /// <summary>
    /// Noise as a share of the ADC's range: two counts in 10 bits deserves a look, and eight would trip the monitor.
    /// </summary>
    private const double NoisyShare = 2.0 / 1024, UnusableShare = 8.0 / 1024;
    private const double WorstResonatorPpm = 10_000;

    public void Describe(IEncoder encoder, DeviceReport report)
    {
        var samples = heard.Positions;
        var rateHz = samples.Count < 2
            ? 0
            : (samples.Count - 1) / Microseconds.ToSeconds(samples[^1].TimeUs - samples[0].TimeUs);
        report.Add("sample_rate_hz", rateHz, $"{rateHz:F0} samples/s of {encoder.Bits} bits");
        DescribeLink(encoder, SampleKind.Position, report);
        report.Add("sync_pulses", heard.SyncUs.Count, heard.SyncUs.Count > 0
            ? $"sync line: {heard.SyncUs.Count} pulses"
            : "no sync line (an Uno needs firmware 3, and any other encoder needs `sync_output` in the rig file)");
        if (rateHz < SlowestHz)
        {
            findings.Note(
                mustFix: true,
                $"The encoder on {encoder.Info.Port} sends {rateHz:F0} samples/s, and a recording needs 250. "
                + "Check its cable and firmware, and close other programs.");
        }

        if (samples.Count > 0)
        {
            foreach (var axis in rig.Limits.Fitted)
            {
                DescribeAxis(axis, encoder.Bits, report);
            }

            DescribePose(encoder.Bits, report);
        }
    }

    public void Describe(IDiscriminator discriminator, DeviceReport report)
    {
        var rateSps = heard.SpikeTimesUs.Count / heardS;
        report.Add("rate_sps", rateSps, $"{rateSps:F0} spikes/s");
        DescribeLink(discriminator, SampleKind.Spikes, report);
        if (rateSps == 0)
        {
            findings.Note(
                mustFix: false,
                "No spike came, as is right with no unit on the electrode. "
                + "To test the input, feed it pulses and look again.");
        }
    }

    private void DescribeLink(ISampleSource source, SampleKind stream, DeviceReport report)
    {
        var (badBytes, driftPpm) = source.Health;
        var gaps = heard.Gaps.FindAll(gap => gap.Stream == stream);
        var port = source.Info.Port;
        report.Add(
            "clock_drift_ppm",
            Json.Number(driftPpm),
            driftPpm is null ? "no clock drift to measure" : $"clock drift {driftPpm:+0;-0;0} ppm");
        report.Add("gaps", gaps.Count, $"{gaps.Count} gaps, {badBytes} bad bytes");
        report.Figures["bad_bytes"] = badBytes;
        if (gaps.Count > 0 || badBytes > 0)
        {
            // A converter that this computer samples itself loses samples when the computer is late, not to its cable.
            var wayOut = badBytes == 0 && gaps.TrueForAll(gap => gap.Cause == Mcp3008Encoder.GapCause)
                ? "This computer is too busy to take every sample: close other programs."
                : "Use a short, shielded cable away from the motors' wiring, and close other programs.";
            findings.Note(mustFix: false, $"Data from {port} is being lost. {wayOut}");
        }

        if (Math.Abs(driftPpm ?? 0) > WorstResonatorPpm)
        {
            findings.Note(
                mustFix: true,
                $"The clock of the board on {port} is off by {driftPpm / 1e4:F1}%, more than a sound one can be. "
                + "Check its firmware, or replace it.");
        }
    }

    private void DescribeAxis(Axis axis, int bits, DeviceReport report)
    {
        var rest = RestingCounts.Of(heard.Positions.Select(sample => sample[axis]), bits);
        var range = 1 << bits;
        var noise = rest.Noise * rig.Encoder!.Calibration[axis]?.UnitsPerCount;
        var inUnits = noise is null ? ", not calibrated" : $" ({noise:G2} {axis.Unit()})";
        report.Add(
            axis.Name(),
            new JsonObject { ["count"] = rest.Mean, ["noise_counts"] = rest.Noise, ["calibrated"] = noise is not null },
            $"{axis.Name()}: reads {rest.Mean:F1}, noise {rest.Noise:F2} counts{inUnits}");
        if (rest.Noise > NoisyShare * range)
        {
            findings.Note(
                mustFix: rest.Noise > UnusableShare * range,
                $"The {axis.Name()} encoder's noise is {rest.Noise:F1} counts. "
                + "Check its channel, its ground and its supply, and shield its cable.");
        }
        else if (rest.Noise == 0 && (rest.Mean == 0 || rest.Mean == range - 1))
        {
            findings.Note(
                mustFix: false,
                $"The {axis.Name()} encoder sits at the very end of its range. "
                + "It may be unplugged, shorted or in its dead arc.");
        }
    }

    private void DescribePose(int bits, DeviceReport report)
    {
        if (rig.Table is null || StartPose.Objections(rig).Any())
        {
            return;
        }

        var reading = new PoseReading(rig.Encoder!.Calibration, bits, heard.Positions);
        var saved = rig.HasExternalTable ? null : PoseMemory.Load(PoseMemory.PathFor(rig, rig.Table));
        var pose = reading.Near(saved?.Pose ?? Pose.Level);
        report.Add("pose", Json.Pose(pose), pose.Describe(rig.Limits.Axes));
        if (reading.Doubt(rig, saved) is { } doubt)
        {
            var at = $"--at {StartPose.Form(rig.Limits.Axes)}";
            var wayOut = rig.HasExternalTable
                ? $"Give each run the table's pose with {at}."
                : $"Look at the cables, and state the turn: `rig park --rig {rig.Source.Name} {at}`.";
            findings.Note(mustFix: !rig.HasExternalTable, $"{doubt} {wayOut}");
        }
        else if (!pose.IsLevel())
        {
            findings.Note(mustFix: false, Levelness.OffLevelWarning(pose, rig, Levelness.ParkAdvice(rig)));
        }
    }
}
