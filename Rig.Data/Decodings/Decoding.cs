using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Importing;
using Rig.Data.Importing.Readers;
using Rig.Data.Results;
using Rig.Data.RunFolders;
using Rig.Models.Decoding;
using Rig.Models.Estimation;
using Rig.Models.Recordings;

namespace Rig.Data.Decodings;

/// <summary>A decoding, with what is known of where its fibres came from.</summary>
/// <param name="Together">The fibres were recorded at once. Otherwise a test motion was played to their models.</param>
/// <param name="Simulated">The spikes that were decoded are not an animal's.</param>
internal sealed record Decoding(DecodedHead Head, bool Together, bool Simulated, IReadOnlyList<string> InputWarnings)
{
    private const int PlaybackSeed = 1;
    private const int MostReasonsTold = 5;

    public ResolutionMap? Map { get; } =
        ResolutionMap.Of(Head.Units.Where(unit => unit.WhyLeftOut is null).Select(unit => unit.Estimate));

    public bool HasTurns => !double.IsNaN(Head.Samples[0].AngularVelocityDegPerS.X);

    public double? MedianConeDeg =>
        Map is null ? null : Head.Samples.Select(sample => sample.Cone95Deg).Order().ElementAt(Head.Samples.Count / 2);

    /// <summary>Half the width of the angular velocity's intervals, over all three components.</summary>
    public double? MedianMarginDegPerS => HasTurns
        ? Head.Samples.SelectMany(sample => sample.Margin95DegPerS.ToArray())
            .Order().ElementAt(3 * Head.Samples.Count / 2)
        : null;

    public IEnumerable<string> Warnings =>
        InputWarnings.Concat(LeftOut(Head)).Concat(DecodingText.TooFew(Head)).Concat(Head.Warnings)
            .Distinct()
            .Select(Spelling.Printable);

    /// <param name="fromS">Null for half way.</param>
    /// <param name="tell">Told what the files were found to hold.</param>
    public static Decoding OfFiles(
        string spikesPath, string positionPath, ImportSettings settings, double? fromS, Action<string> tell)
    {
        var recording = RecordingImport.Read(spikesPath, positionPath, settings, (spikes, motion) =>
        {
            fromS = DecodingStart.At(fromS, spikes, motion);
            return HeadDecoder.FitsUntilS(fromS.Value);
        });
        List<string> warnings = [];
        recording.Report(tell, warnings.Add);
        var head = HeadDecoder.Decode([.. recording.Units.Select(unit => (unit.Name, unit.Recording))], fromS!.Value);
        return new Decoding(Usable(head), Together: true, recording.Simulated, warnings);
    }

    /// <param name="folders">Experiments, fibres or runs.</param>
    public static Decoding OfFolders(IReadOnlyList<string> folders, double? fromS)
    {
        List<string> warnings = [];
        var fibres = Find(folders, warnings);
        UnitRecording Load(StoredFibre fibre)
        {
            var run = RunAgreement.Of(fibre).Load();
            warnings.AddRange(run.Warnings.Select(warning => FibreText.About(fibre.Name, warning)));
            return run.Recording;
        }

        if (AreOfOneImport(fibres))
        {
            var units = fibres.ConvertAll(fibre => (fibre.Name, Recording: Load(fibre)));
            fromS = DecodingStart.At(fromS, units.Select(unit => unit.Recording.Spikes), units[0].Recording.Motion);
            var together = HeadDecoder.Decode(units, fromS.Value);
            return new Decoding(Usable(together), Together: true, fibres[0].Manifest.Simulated, warnings);
        }

        if (fromS is not null)
        {
            warnings.Add("--from is not used: these fibres were not recorded together, so each is fitted whole.");
        }

        if (fibres.DistinctBy(fibre => fibre.Manifest.Simulated).Count() > 1)
        {
            warnings.Add("Virtual units and real ones are mixed in this population.");
        }

        var estimates = fibres.ConvertAll(fibre => (fibre.Name, VectorEstimator.Estimate(Load(fibre))));
        var played = HeadDecoder.Simulate(estimates, PlaybackSeed);
        return new Decoding(Usable(played), Together: false, Simulated: true, warnings);
    }

    private static List<StoredFibre> Find(IReadOnlyList<string> folders, List<string> warnings)
    {
        if (folders.Any(string.IsNullOrWhiteSpace))
        {
            throw new BadInputException("A folder's name is empty. Give an experiment, or run folders.");
        }

        var all = StoredFibre.Find(folders);
        var conditions = all.Where(fibre => fibre.Runs.Count > 0).CountBy(fibre => fibre.Condition ?? Conditions.None)
            .ToList();
        if (conditions.Count > 1 && conditions.MaxBy(condition => condition.Value).Key is var commonest)
        {
            all.RemoveAll(fibre => fibre.Runs.Count > 0 && (fibre.Condition ?? Conditions.None) != commonest);
            warnings.Add($"Only the condition {commonest} is decoded, since it has most fibres. "
                + $"Left out: {string.Join(", ", conditions.Select(one => one.Key).Except([commonest]))}.");
        }

        var fibres = all.FindAll(fibre => !fibre.Notebook.Excluded && fibre.Runs.Count > 0);
        foreach (var fibre in all.Except(fibres))
        {
            var why = fibre.Notebook.Excluded ? "is marked as excluded" : "has no run";
            warnings.Add($"{FibreText.Label(fibre.Name)} is left out. It {why}.");
        }

        var cause = all.Count == 0 ? "it is empty" : "all are excluded, or have no run";
        return fibres.Count > 0 ? fibres
            : throw new BadInputException($"{folders[0]} has no fibre to decode: {cause}.");
    }

    /// <summary>Only an import holds several units on one clock, and it writes each as a run of its own.</summary>
    private static bool AreOfOneImport(List<StoredFibre> fibres) =>
        fibres.Count > 1
        && fibres.TrueForAll(fibre => fibre.Runs.Count == 1)
        && fibres.Select(fibre => RunReader.ReadManifest(fibre.Runs[0]).Source)
            .Select(source => (source?.Spikes, source?.Position, source?.TimeOriginS))
            .Distinct()
            .ToList() is [(not null, not null, _)];

    private static IEnumerable<string> LeftOut(DecodedHead head) =>
        head.Units.Where(unit => unit.WhyLeftOut is not null)
            .Select(unit => $"{FibreText.Label(unit.Name)} is left out. {unit.WhyLeftOut}");

    private static DecodedHead Usable(DecodedHead head)
    {
        if (head.Samples.Count > 0)
        {
            return head;
        }

        var reasons = LeftOut(head).ToList();
        string[] rest = reasons.Count > MostReasonsTold ? [$"So are {reasons.Count - MostReasonsTold} more."] : [];
        var lines = head.Warnings.Concat(reasons.Take(MostReasonsTold)).Concat(rest).Select(Spelling.Printable);
        throw new BadInputException($"There is nothing to decode from. {string.Join(' ', lines)}");
    }
}
