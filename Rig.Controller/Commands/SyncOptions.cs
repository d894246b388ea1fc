using System.CommandLine;
using System.Text.Json.Nodes;
using Rig.Controller.Terminal;
using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Importing.Checks;
using Rig.Data.Importing.Readers;
using Rig.Data.Importing.Syncing;
using Rig.Data.RunFolders;

namespace Rig.Controller.Commands;

/// <summary>The flags of <c>rig import</c> that join another recorder to Rig's runs by the sync line.</summary>
internal sealed class SyncOptions
{
    private readonly Option<string?> _pulses = Flag.Optional(
        "--sync", "PULSES", "The sync pulses on the spikes' clock. --position is then a run or an experiment.");
    private readonly Option<string?> _channel =
        Flag.Optional("--sync-channel", "NAME", "The channel, variable or column that has those pulses.");

    public SyncOptions(Command command)
    {
        command.Options.Add(_pulses);
        command.Options.Add(_channel);
    }

    public static JsonObject ToJson(SyncResult sync) => new()
    {
        ["residual_ms"] = sync.ResidualMs,
        ["drift_ppm"] = sync.DriftPpm,
        ["runs"] = Json.Array(sync.Runs, run => new JsonObject
        {
            ["run"] = run.Folder,
            ["pulses"] = run.SentS.Length,
            ["matched"] = run.Matched,
            ["offset_s"] = run.OffsetS,
            ["drift_ppm"] = run.DriftPpm,
            ["residual_ms"] = 1000 * run.ResidualS,
        }),
    };

    public bool IsGiven(ParseResult parsed) => (parsed.GetValue(_pulses) ?? parsed.GetValue(_channel)) is not null;

    /// <summary>Null if no join was asked for. The spikes' own file stands in for a missing <c>--sync</c>.</summary>
    public JoinedRecording? Join(ParseResult parsed, ImportOptions import, string spikes, Shell shell)
    {
        var folder = import.Position(parsed);
        if (import.IsOfVoltage(parsed) && VoltageImport.RunOf(spikes) is { } own && !IsGiven(parsed)
            && (folder is null || Path.GetRelativePath(own, folder) == "."))
        {
            return RediscriminatedRun.Join(ReadSpikes(TimeFlags.None), own);
        }

        if (!IsGiven(parsed))
        {
            var isRigsOwn = folder is not null
                && (ExperimentFiles.IsExperiment(folder) || File.Exists(Path.Combine(folder, FileNames.Manifest)));
            return isRigsOwn
                ? throw new BadInputException($"{folder}: to join spikes to Rig's own runs, give --sync PULSES. "
                    + $"If they are on a run's clock already, give its {FileNames.Position} as --position.")
                : null;
        }

        var settings = import.Read(parsed, Inputs.Spikes | Inputs.Joined);
        var runs = folder ?? throw new BadInputException("--sync needs --position, naming a run or an experiment.");
        var units = ReadSpikes(TimeFlags.SampleRate | TimeFlags.TimeFrom);
        var joined = SyncImport.Join(
            units, runs, parsed.GetValue(_pulses) ?? spikes, parsed.GetValue(_channel), settings);
        joined.Notes.Report(shell.Tell, shell.Warn);
        return joined;

        ImportedRecording ReadSpikes(TimeFlags forPulses)
        {
            var given = import.Read(parsed, Inputs.Spikes | Inputs.Joined);
            var recording = RecordingImport.Read(spikes, null, given, usedElsewhere: forPulses);
            recording.Report(shell.Tell, shell.Warn);
            return recording;
        }
    }
}
