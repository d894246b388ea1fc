using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Wav;
using Rig.Data.RunFolders;
using Rig.Models.Discriminating;

namespace Rig.Data.Importing.Readers;

/// <summary>Runs the discriminator on the trace in a file of any format, or in one of Rig's own runs.</summary>
internal sealed class VoltageImport(ImportSettings settings, VoltageSettings voltage, ImportNotes notes)
{
    private const double MostClippedShare = 1e-4;

    private readonly VoltagePicker _picker = new(voltage, settings, notes);

    public static ImportedSpikes Read(string path, ImportSettings settings, VoltageSettings voltage)
    {
        if (ExperimentFiles.IsExperiment(path) || ExperimentFiles.IsFibre(path))
        {
            throw new BadInputException($"{path}: --voltage takes one run at a time. Name a run's folder inside it.");
        }

        var notes = new ImportNotes(RunOf(path) is { } run ? Path.Combine(run, FileNames.Voltage) : path);
        var import = new VoltageImport(settings with { PositionTimeUnit = null }, voltage, notes);
        return DataFile.Read(notes, import.Find, sheets => import.Find(import._picker.Of(sheets)));
    }

    /// <summary>The run's folder, if a path names a run or the trace that it keeps; otherwise null.</summary>
    public static string? RunOf(string path)
    {
        var folder = Path.GetFileName(path) == FileNames.Voltage ? Path.GetDirectoryName(path) : path;
        folder = string.IsNullOrEmpty(folder) ? "." : folder;
        return !File.Exists(Path.Combine(folder, FileNames.Manifest)) ? null
            : File.Exists(Path.Combine(folder, FileNames.Voltage)) ? folder
            : throw new ImportNotes(path).Error($"this run has no {FileNames.Voltage}. Only a run that was recorded "
                + "from a sound card or a virtual electrode keeps its trace.");
    }

    /// <summary>Measured over many samples at a time, since a table's times may be coarsely rounded.</summary>
    private static double RateHz(IReadOnlyList<double> times, double perSecond)
    {
        const int Strides = 15;
        var stride = Math.Max(1, (times.Count - 1) / Strides);
        var spans = Enumerable.Range(0, Math.Min(Strides, times.Count - 1))
            .Select(i => times[(i + 1) * stride] - times[i * stride]).Order().ToList();
        return stride * perSecond / spans[spans.Count / 4];
    }

    private ImportedSpikes Find(ChannelFile file)
    {
        var channel = _picker.Pick(file);
        var (samples, times, scale) = ChannelTimes.Load(channel, file, settings, notes);
        var rateHz = channel.RateHz ?? RateHz(times, scale.PerSecond);
        if (rateHz is not (>= SpikeDiscriminator.SlowestHz and <= SpikeDiscriminator.FastestHz))
        {
            throw notes.Error($"{channel.Name} has {rateHz:G5} samples a second, with {scale.Description}. Spikes "
                + $"can be found only at {SpikeDiscriminator.SlowestHz} to {SpikeDiscriminator.FastestHz}.");
        }

        var trace = RunOf(notes.Path) is { } run
            ? OfRun(RunReader.Load(run), samples, rateHz)
            : new VoltageTrace(samples, i => times[i] / scale.PerSecond, rateHz, notes);
        var (shiftS, stretch) = (settings.TimeShiftS ?? 0, settings.TimeScale ?? 1);
        var (spikes, slices, by) = trace.Discriminate(voltage.Window, timeS => stretch * timeS + shiftS);
        var what = $"{trace.Seconds:0.#} s of {(file.Format == WavFile.Format ? "channel " : "")}{channel.Name}";
        if (spikes.Count == 0)
        {
            throw NoUnit(what, slices);
        }

        var how = voltage.Window is not var (near, far)
            ? $"the largest unit, whose peak is {slices.Sum(slice => slice.Spikes * slice.Height) / spikes.Count:G4}"
            : $"the window {near} to {far}{(by.IsWindowFiltered ? ", after the baseline and hum were taken off" : "")}";
        var across = trace.Breaks > 0 ? $"; no interval is taken across {ImportNotes.Count(trace.Breaks, "gap")}" : "";
        notes.Note($"{ImportNotes.Count(spikes.Count, "spike")} in {what} at {rateHz:0} Hz, by {how}{across}.");
        if (trace.ClippedShare > MostClippedShare)
        {
            notes.Warn($"{trace.ClippedShare:P2} of the samples sit at the trace's highest or lowest value. If it is "
                + "clipped, spikes may be lost or mistaken without the isolation showing it, and the rate, CV and "
                + "gain may be wrong.");
        }

        var name = file.Format is not (WavFile.Format or "text")
            ? channel.Name
            : Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(notes.Path));
        return new([new(name, spikes)], notes, scale.Uses) { Waveforms = slices };
    }

    /// <summary>A run's WAV has its own clock, and zeros where samples were lost.</summary>
    private VoltageTrace OfRun(LoadedRun run, IReadOnlyList<double> samples, double rateHz)
    {
        List<string> warnings = [.. RunReader.LastingWarnings(run.Notices)];
        var clock = VoltageFiles.Read(run, rateHz, warnings);
        warnings.ForEach(warning => notes.Warn(warning));
        notes.Simulated = run.Manifest.Simulated;
        var (lost, next) = (clock.Lost, 0);
        double Sample(int i)
        {
            // Samples are read in order, except when a pass begins again.
            next = next > 0 && i < lost[next - 1].End ? 0 : next;
            while (next < lost.Count && lost[next].End <= i)
            {
                next++;
            }

            return next < lost.Count && i >= lost[next].First ? double.NaN : samples[i];
        }

        return new(new Computed(samples.Count, Sample), i => clock.TimeS(i), rateHz, notes);
    }

    private BadInputException NoUnit(string what, List<WaveformSlice> slices)
    {
        var noiseSd = slices.Select(slice => slice.NoiseSd).Order().ElementAtOrDefault(slices.Count / 2);
        return notes.Error(voltage.Window is var (near, far)
            ? $"no spike's peak lies between {near} and {far} in {what}, whose noise has an SD of {noiseSd:G3}. "
                + "Check the window's sign and units, or leave --window out."
            : $"there is no unit in {what}: no spikes of one shape stand {UnitSearch.UnitSds} times above the noise, "
                + $"whose SD is {noiseSd:G3}. Check the channel, or set the levels with --window NEAR FAR.");
    }
}
