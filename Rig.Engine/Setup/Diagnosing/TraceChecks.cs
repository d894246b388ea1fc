using System.Numerics;
using System.Text.Json.Nodes;
using Rig.Data.Common;
using Rig.Drivers.Audio;
using Rig.Drivers.Devices;
using Rig.Drivers.Voltage;

namespace Rig.Engine.Setup.Diagnosing;

/// <summary>Judges an electrode's trace, and the sync pulses beside it.</summary>
internal static class TraceChecks
{
    /// <summary>Below this, the converter's own steps are a large part of the noise.</summary>
    private const double FaintCounts = 3;

    /// <summary>Hum beyond this many counts leaves the spikes little room below clipping.</summary>
    private const double LoudHumCounts = 8000;

    private static readonly double[] MainsHz = [50, 60];

    public static void Describe(
        VoltageDiscriminator voltage, SampleBuffer heard, DeviceReport report, DoctorReport findings)
    {
        short[] trace = [.. heard.Voltage.SelectMany(block => block.Samples)];
        var noiseSd = voltage.View().NoiseSd;
        var (humHz, hum) = MainsHz.Select(hz => (Hz: hz, Counts: Amplitude(trace, hz, voltage.Source.SampleHz)))
            .MaxBy(mains => mains.Counts);
        var peak = trace.Select(sample => Math.Abs((int)sample)).DefaultIfEmpty().Max();
        var clipped = trace.Count(sample => Math.Abs((int)sample) > VoltageDiscriminator.ClippedCounts);
        var clippedShare = (double)clipped / Math.Max(trace.Length, 1);
        report.Add("noise_sd", Json.Number(noiseSd), $"noise {noiseSd:0.#} counts, in the band of spikes");
        report.Add("hum_counts", hum, $"hum {hum:0} counts at {humHz} Hz");
        report.Add("clipped_fraction", clippedShare, $"peak {peak} of 32768 counts, clipping {clippedShare:0.##%}");
        (report.Figures["hum_hz"], report.Figures["peak_counts"]) = (humHz, peak);
        if (voltage.Source is AudioSource { Clock: var clock })
        {
            DescribeSync(clock, report);
        }

        string?[] advice =
        [
            .. voltage.Warnings.Select(warning => warning.Message),
            hum > LoudHumCounts
                ? "The mains hum is loud. Ground the amplifier, the table and the computer at one point."
                : null,
            noiseSd is > 0 and < FaintCounts ? "The trace is faint. Turn up the amplifier or the input's level." : null,
        ];
        advice.OfType<string>().ToList().ForEach(text => findings.Note(text == voltage.Source.Miswiring, text));
    }

    private static void DescribeSync(CardClock clock, DeviceReport report)
    {
        var ((sent, heard, matched), latencyMs) = (clock.Pulses, clock.LatencyS * 1000);
        report.Add(
            "sync",
            new JsonObject
            {
                ["sent"] = sent,
                ["heard"] = heard,
                ["matched"] = matched,
                ["latency_ms"] = Json.Number(latencyMs),
            },
            $"sync pulses: {sent} sent, {heard} heard, {matched} matched"
                + (latencyMs is null ? "" : $"; the card's delay is {latencyMs:0} ms"));
    }

    /// <summary>Over the last second, in which each mains frequency makes whole cycles.</summary>
    private static double Amplitude(short[] trace, double hz, int sampleHz)
    {
        var last = trace[Math.Max(0, trace.Length - sampleHz)..];
        var terms = last.Select((sample, i) => Complex.FromPolarCoordinates(sample, 2 * Math.PI * hz * i / sampleHz));
        return 2 * terms.Aggregate(Complex.Zero, Complex.Add).Magnitude / Math.Max(last.Length, 1);
    }
}
