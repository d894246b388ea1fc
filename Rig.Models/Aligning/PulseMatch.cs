using MathNet.Numerics.Interpolation;
using MathNet.Numerics.Statistics;

namespace Rig.Models.Aligning;

/// <summary>The map from another recorder's clock to the rig's, fitted to the sync pulses that both have.</summary>
internal sealed class PulseMatch
{
    /// <summary>With fewer pulses, even a perfect match could be chance.</summary>
    private const int FewestPulses = 7;

    /// <summary>The fewest pulses over which the drift is taken to be steady.</summary>
    private const int ShortestWindow = 12;

    /// <summary>A camera at 25 frames/s stays within this. A list of only the pulses' ends does not.</summary>
    private const double MostResidualS = 0.015;

    /// <summary>Keeps the drift near 0 while the pulses span only a second or two.</summary>
    private const double DriftRidgeS2 = 0.1;

    private readonly LinearSpline _offsetS;

    private PulseMatch(List<PulsePair> pairs)
    {
        Pairs = pairs;
        var whole = FitLine(pairs, 0);
        DriftPpm = (1 / (1 + whole.Slope) - 1) * 1e6;

        // Generalised cross-validation chooses how closely to follow a drift that wanders. A tie goes to the smoother.
        (_offsetS, ResidualS) = Smooth(pairs.Count, whole.Slope);
        for (var window = pairs.Count / 2; window >= ShortestWindow; window /= 2)
        {
            var closer = Smooth(window, whole.Slope);
            (_offsetS, ResidualS) = closer.ResidualS < 0.95 * ResidualS ? closer : (_offsetS, ResidualS);
        }
    }

    /// <summary>In order. Beyond the first and the last, the map is carried on straight.</summary>
    public List<PulsePair> Pairs { get; }

    /// <summary>On average. Positive when the other recorder's clock runs fast.</summary>
    public double DriftPpm { get; }

    /// <summary>The root mean square by which the map would miss a pulse that it had not been given.</summary>
    public double ResidualS { get; }

    /// <summary>
    /// Null if the pulses do not match. Pulses may be lost or stray, and the other recorder's may include their ends.
    /// If a clock jumped, this is the match on one side of the jump.
    /// </summary>
    /// <param name="otherS">In order, as are the rig's.</param>
    /// <param name="expected">The rig's time minus the other's, if roughly known. Three pulses then suffice.</param>
    public static PulseMatch? Find(
        IEnumerable<double> otherS, IEnumerable<double> rigS, (double OffsetS, double WithinS)? expected = null)
    {
        var (other, rig) = (Starts(otherS), Starts(rigS));
        if (other is not [_, _, ..] || rig is not [_, _, ..]
            || new PulsePairing(other, rig, expected).Find() is not [_, _, ..] pairs)
        {
            return null;
        }

        // A stray that fell near a lost pulse must not bend the map.
        var rough = new PulseMatch(pairs);
        double MissS(PulsePair pair) => Math.Abs(rough.ToRigS(pair.OtherS) - pair.RigS);
        var mostS = Math.Max(7 * pairs.Select(MissS).Median(), 5e-5);
        var match = pairs.RemoveAll(pair => MissS(pair) > mostS) > 0 ? new PulseMatch(pairs) : rough;
        return match.ResidualS <= MostResidualS ? match : null;
    }

    /// <summary>A match for each stretch between the jumps of a clock, in order.</summary>
    public static List<PulseMatch> FindAll(double[] otherS, double[] rigS) =>
        Find(otherS, rigS) is { Pairs: [var first, .., var last] } match
            ?
            [
                .. FindAll([.. otherS.Where(s => s < first.OtherS)], [.. rigS.Where(s => s < first.RigS)]),
                match,
                .. FindAll([.. otherS.Where(s => s > last.OtherS)], [.. rigS.Where(s => s > last.RigS)]),
            ]
            : [];

    /// <summary>What can be seen of pulses that did not match, as a clause.</summary>
    public static string WhyNot(IReadOnlyList<double> otherS, IReadOnlyList<double> rigS)
    {
        var (other, rig) = (Starts(otherS), Starts(rigS));
        if (Math.Min(otherS.Count, rig.Length) < FewestPulses)
        {
            return $"there are {otherS.Count} here and Rig sent {rig.Length}, and a match needs {FewestPulses} of each";
        }

        double[] intervalsS = [.. other.Zip(other.Skip(1), (first, next) => next - first)];
        var medianS = otherS.Zip(otherS.Skip(1), (first, next) => next - first).Median();
        return other.Length < otherS.Count / 4 || medianS > 5
            ? $"they are about {medianS:G3} s apart, and Rig's are 0.2 to 0.8 s apart"
            : intervalsS.InterquartileRange() < 0.02 * intervalsS.Median()
                ? "they come at regular intervals, and Rig's come at random"
                : $"the intervals of these {other.Length} do not fit those of Rig's {rig.Length} at any one offset";
    }

    public double ToRigS(double otherS) => otherS + _offsetS.Interpolate(otherS);

    /// <summary>Leaves out each edge that follows too soon after another to be the start of a pulse.</summary>
    public static double[] Starts(IEnumerable<double> edgesS)
    {
        List<double> startsS = [];
        foreach (var edgeS in edgesS)
        {
            if (startsS.Count == 0 || edgeS - startsS[^1] > SyncPulses.DeadTimeS)
            {
                startsS.Add(edgeS);
            }
        }

        return [.. startsS];
    }

    private static Line FitLine(List<PulsePair> pairs, double likelySlope)
    {
        var (middleS, offsetS) = (pairs.Average(pair => pair.OtherS), pairs.Average(pair => pair.OffsetS));
        var product = pairs.Sum(pair => (pair.OtherS - middleS) * (pair.OffsetS - offsetS));
        var spread = pairs.Sum(pair => (pair.OtherS - middleS) * (pair.OtherS - middleS));
        return new(middleS, offsetS, (product + likelySlope * DriftRidgeS2) / (spread + DriftRidgeS2));
    }

    /// <summary>Joins the middles of straight lines through windows of pulses, which overlap by half or more.</summary>
    private (LinearSpline OffsetS, double ResidualS) Smooth(int window, double slope)
    {
        var spare = Pairs.Count - window;
        var hops = (2 * spare + window - 1) / window;
        var lines = Enumerable.Range(0, hops + 1)
            .Select(hop => FitLine(Pairs.GetRange((int)((long)spare * hop / Math.Max(hops, 1)), window), slope))
            .ToList();
        List<Line> knots = [lines[0].At(Pairs[0].OtherS - 1), .. lines, lines[^1].At(Pairs[^1].OtherS + 1)];
        var offsetS = LinearSpline.InterpolateSorted(
            [.. knots.Select(knot => knot.OtherS)], [.. knots.Select(knot => knot.OffsetS)]);
        var missS = Pairs.Select(pair => offsetS.Interpolate(pair.OtherS) - pair.OffsetS).RootMeanSquare();
        return (offsetS, missS / Math.Max(1 - (1.0 + (double)Pairs.Count / window) / Pairs.Count, 0.5));
    }

    private readonly record struct Line(double OtherS, double OffsetS, double Slope)
    {
        public Line At(double otherS) => new(otherS, OffsetS + Slope * (otherS - OtherS), Slope);
    }
}
