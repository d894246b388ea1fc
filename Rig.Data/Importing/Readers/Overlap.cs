using Rig.Models.Recordings;

namespace Rig.Data.Importing.Readers;

/// <summary>Checks that spikes and a position trace from two files share a clock.</summary>
internal static class Overlap
{
    /// <summary>Adds the overlap to the spikes' notes, so call it before reporting them.</summary>
    public static void Check(Imported<IReadOnlyList<Named<SpikeTrain>>> spikes, Imported<MotionTrack> position)
    {
        var (notes, track) = (spikes.Notes, position.Data);
        var trains = spikes.Data.Select(unit => unit.Data).Where(train => train.Count > 0).ToList();
        if (trains.Count == 0)
        {
            return;
        }

        var (firstS, lastS) = (trains.Min(train => train.TimeS(0)), trains.Max(train => train.TimeS(train.Count - 1)));
        var (total, inside) = (trains.Sum(train => train.Count), trains.Sum(train => train.IndexAtOrAfter(track.EndS + MotionTrack.StepS) - train.IndexAtOrAfter(track.StartS)));
        var sharedS = Math.Max(0, Math.Min(lastS, track.EndS) - Math.Max(firstS, track.StartS));
        var spans = $"the spikes run from {firstS:0.###} to {lastS:0.###} s, and {position.Notes.Path} from {track.StartS:0.###} to {track.EndS:0.###} s";
        if (total >= 10 && (Coincide(1000 * firstS, 1000 * lastS, track) || Coincide(firstS / 1000, lastS / 1000, track)))
        {
            throw notes.Error($"{spans}: a factor of 1000 apart, as when milliseconds are read as seconds. Correct the header, or pass --time-unit or --position-time-unit.");
        }

        if (inside == 0)
        {
            throw notes.Error($"{spans}, so they do not overlap. Check that both files are of one recording, with the same clock and time unit.");
        }

        notes.Note($"{inside} of {total} spikes overlap the position trace, for {sharedS:0.#} s.");
        if (inside < 0.9 * total)
        {
            notes.Warn($"{spans}, so {total - inside} spikes have no pose and are not fitted. Check that both files use the same clock.");
        }
        else if (sharedS < 0.1 * (track.EndS - track.StartS))
        {
            notes.Warn($"{spans}, so they overlap for under a tenth of the trace. Check that both files use the same clock and time unit.");
        }
    }

    private static bool Coincide(double fromS, double toS, MotionTrack track) =>
        Math.Min(toS, track.EndS) - Math.Max(fromS, track.StartS) > 0.5 * (Math.Max(toS, track.EndS) - Math.Min(fromS, track.StartS));
}
