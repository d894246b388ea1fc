using Rig.Models.Geometry;

namespace Rig.Drivers.Grbl;

/// <summary>The segments sent lately, end to end, among which the controller must be.</summary>
internal sealed class GrblSentPath(GrblSettings settings)
{
    private const int RememberedSegments = 64;
    private const double Tolerance = 0.25;
    private const double ToleranceSteps = 2;

    private readonly List<GrblSegment> _segments = [];
    private Vec3 _start;

    public void StartAt(Vec3 position)
    {
        _segments.Clear();
        _start = position;
    }

    public void Add(GrblSegment segment)
    {
        _segments.Add(segment);
        if (_segments.Count > RememberedSegments)
        {
            _start = _segments[0].Target;
            _segments.RemoveAt(0);
        }
    }

    /// <summary>Whether a position lies on the path. G-code has no checksum, so a line may have been misread.</summary>
    public bool Covers(Vec3 position) =>
        IsSlight(_start - position)
            || Enumerable.Range(0, _segments.Count).Any(index => IsSlight(Miss(index, position)));

    /// <summary>
    /// What is left to play from a position on the path. Where the path passes it twice, as a sine does, either choice
    /// stays on the path, and the one nearer to the guess is taken.
    /// </summary>
    /// <param name="unplayed">A guess at how many segments are left.</param>
    public List<GrblSegment> After(Vec3 position, int unplayed)
    {
        if (_segments.Count == 0)
        {
            return [];
        }

        var missSteps = _segments.Select((_, index) => settings.Busiest(Miss(index, position)).Steps).ToList();
        var nearSteps = missSteps.Min() + ToleranceSteps;
        var current = Enumerable.Range(0, _segments.Count)
            .Where(index => missSteps[index] <= nearSteps)
            .MinBy(index => Math.Abs(_segments.Count - unplayed - index));
        var left = _segments[current..];
        var rest = left[0].Target - position;
        var isDone = left[0].Speed == 0 || settings.Busiest(rest).Steps < 0.5;
        left[0] = left[0] with { DurationS = isDone ? 0 : rest.Length / left[0].Speed };
        return left.FindAll(segment => segment.DurationS > 0);
    }

    private bool IsSlight(Vec3 miss) => miss.Length <= Tolerance || settings.Busiest(miss).Steps <= ToleranceSteps;

    private Vec3 Miss(int index, Vec3 position)
    {
        var from = index == 0 ? _start : _segments[index - 1].Target;
        var chord = _segments[index].Target - from;
        var along = chord == default ? 0 : Math.Clamp((position - from).Dot(chord) / chord.Dot(chord), 0, 1);
        return from + along * chord - position;
    }
}
