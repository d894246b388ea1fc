namespace Rig.Data.Importing.Checks;

/// <summary>A channel's or a column's samples, each with its own time in the unit of the scale.</summary>
internal sealed record Sampled(IReadOnlyList<double> Values, IReadOnlyList<double> Times, TimeScale Scale)
{
    /// <summary>
    /// A step of more than this share of the range is a wrap or a dropout, and has no values between its ends.
    /// </summary>
    private const double SmoothShare = 0.25;

    /// <summary>The values at other times, which must rise. They are NaN where this has a hole.</summary>
    public IReadOnlyList<double> At(IReadOnlyList<double> otherTimes, TimeScale otherScale)
    {
        if (ReferenceEquals(Times, otherTimes)
            || (Scale.PerSecond == otherScale.PerSecond && Times.SequenceEqual(otherTimes)))
        {
            return Values;
        }

        var step = TimeSteps.Median(Times);
        var finite = Values.Where(double.IsFinite).DefaultIfEmpty();
        var smooth = SmoothShare * (finite.Max() - finite.Min());
        var (resampled, next) = (new Spool<double>(), 1);
        foreach (var time in otherTimes.Select(time => time / otherScale.PerSecond * Scale.PerSecond))
        {
            while (next < Times.Count - 1 && Times[next] < time)
            {
                next++;
            }

            var (before, after) = (Times[next - 1], Times[next]);
            var nearest = time - before < after - time ? next - 1 : next;
            var isJoined = time >= before && time <= after && after - before <= TimeSteps.StepsInAHole * step;
            var isSmooth = isJoined && Math.Abs(Values[next] - Values[next - 1]) <= smooth;
            var isNear = isJoined || Math.Abs(time - Times[nearest]) <= step;
            resampled.Add(isSmooth ? double.Lerp(Values[next - 1], Values[next], (time - before) / (after - before))
                : isNear ? Values[nearest]
                : double.NaN);
        }

        return resampled;
    }
}
