using Rig.Models.Recordings;

namespace Rig.Models.Responses;

/// <summary>Cuts a stretch into segments of like length, in which the unit was held and nothing was lost.</summary>
internal static class Segments
{
    /// <summary>A shorter segment would average each frequency over more than 5 Hz.</summary>
    public const double ShortestS = 2;

    /// <summary>A table that stands still for longer within a step has been paused.</summary>
    private const double PauseS = 1;

    /// <param name="aimS">The length to come near.</param>
    public static List<Segment> Of(UnitRecording recording, Stretch stretch, double aimS)
    {
        var spans = Unbroken(recording, stretch).ToList();
        List<Segment> segments = [];
        if (stretch.Step is { Noise: { Times: > 1, Seconds: >= ShortestS } noise, Interrupted: false } step)
        {
            // Each whole repeat is cut alike, so that the repeats can be compared.
            for (var repeat = 0; repeat < noise.Times; repeat++)
            {
                var fromS = step.StartS + noise.EaseS + repeat * noise.Seconds;
                var toS = fromS + noise.Seconds;
                segments.AddRange(spans.Exists(span => span.FromS <= fromS + 1e-6 && span.ToS >= toS - 1e-6)
                    ? Cut(fromS, toS, aimS).Select((segment, place) => segment with { Place = place })
                    : spans.SelectMany(span => Cut(Math.Max(span.FromS, fromS), Math.Min(span.ToS, toS), aimS)));
            }
        }
        else
        {
            segments.AddRange(spans.SelectMany(span => Cut(span.FromS, span.ToS, aimS)));
        }

        var typicalS = segments.Sum(each => each.Seconds * each.Seconds) / segments.Sum(each => each.Seconds);
        return segments.FindAll(segment => segment.Seconds > typicalS / 2);
    }

    private static IEnumerable<Segment> Cut(double fromS, double toS, double aimS)
    {
        var count = toS - fromS < ShortestS - 1e-6 ? 0 : Math.Max(1, (int)Math.Round((toS - fromS) / aimS));
        var seconds = (toS - fromS) / count;
        return Enumerable.Range(0, count).Select(i => new Segment(fromS + i * seconds, seconds));
    }

    private static IEnumerable<(double FromS, double ToS)> Unbroken(UnitRecording recording, Stretch stretch)
    {
        var (motion, held) = (recording.Motion, HeldSpan.Of(recording));
        var fromS = Math.Max(Math.Max(stretch.StartS, held.FirstS), motion.StartS);
        var toS = Math.Min(stretch.EndS, held.LastS);
        var moving = stretch is { IsPlanned: true, Step.Interrupted: true }
            ? RestlessMotion.Find(motion, fromS, toS, PauseS)
            : [(fromS, toS)];
        foreach (var span in moving.Where(span => span.FromS < span.ToS))
        {
            var startS = span.FromS;
            var gaps = recording.Spikes.Gaps(span.FromS, span.ToS).Concat(Gaps(motion, span.FromS, span.ToS));
            foreach (var gap in gaps.Order().Append((FromS: span.ToS, span.ToS)))
            {
                yield return (startS, Math.Min(gap.FromS, span.ToS));
                startS = Math.Max(startS, gap.ToS);
            }
        }
    }

    private static IEnumerable<(double FromS, double ToS)> Gaps(MotionTrack motion, double fromS, double toS)
    {
        // The motion is interpolated, so an unknown step spoils the time up to both of its neighbours.
        var lastStep = Math.Min(motion.IndexAt(toS) + 1, motion.Count - 1);
        for (var i = Math.Max(motion.IndexAt(fromS) - 1, 0); i <= lastStep; i++)
        {
            if (!motion.Samples.TiltAt(i).IsKnown)
            {
                yield return (motion.TimeS(i - 1), motion.TimeS(i + 1));
            }
        }
    }
}
