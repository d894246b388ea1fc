namespace Rig.Models.Intervals;

/// <summary>Positive intervals as distinct values in rising order, each with a weight: how many intervals it stands for.</summary>
internal sealed class IntervalSample
{
    // Subtracting spike times leaves equal intervals differing in their last digits.
    private const double EqualWithinMs = 1e-7;

    private IntervalSample(double[] valuesMs, double[] weights)
    {
        (ValuesMs, Weights) = (valuesMs, weights);
        var (count, sum, squares) = (0.0, 0.0, 0.0);
        for (var i = 0; i < valuesMs.Length; i++)
        {
            count += weights[i];
            sum += weights[i] * valuesMs[i];
        }

        var meanMs = sum / count;
        for (var i = 0; i < valuesMs.Length; i++)
        {
            squares += weights[i] * (valuesMs[i] - meanMs) * (valuesMs[i] - meanMs);
        }

        (Count, MeanMs, SdMs) = (Math.Round(count), meanMs, Math.Sqrt(squares / count));
    }

    public double[] ValuesMs { get; }

    public double[] Weights { get; }

    public double Count { get; }

    public double MeanMs { get; }

    /// <summary>With the count as divisor.</summary>
    public double SdMs { get; }

    public double ShortestMs => ValuesMs[0];

    /// <summary>A CV below 0.0001 is only the rounding of a pulse generator's times.</summary>
    public bool Varies => ValuesMs.Length > 1 && SdMs > 1e-4 * MeanMs;

    public static IntervalSample Of(ReadOnlySpan<double> intervalsMs)
    {
        var valuesMs = intervalsMs.ToArray();
        Array.Sort(valuesMs);
        var weights = new double[valuesMs.Length];
        Array.Fill(weights, 1);
        return Merged(valuesMs, weights, EqualWithinMs);
    }

    /// <summary>Each run of values within a tolerance of its first counts as that first one.</summary>
    public IntervalSample Merged(double withinMs) => Merged([.. ValuesMs], [.. Weights], withinMs);

    public IntervalSample Minus(double shiftMs) => new(Array.ConvertAll(ValuesMs, valueMs => valueMs - shiftMs), Weights);

    public double Sum(Func<double, double> term)
    {
        var sum = 0.0;
        for (var i = 0; i < ValuesMs.Length; i++)
        {
            sum += Weights[i] * term(ValuesMs[i]);
        }

        return sum;
    }

    public double Mean(Func<double, double> term) => Sum(term) / Count;

    /// <summary>The value that this many intervals, counted from the shortest, reach.</summary>
    public double ValueAtRankMs(double rank)
    {
        var index = 0;
        for (var reached = Weights[0]; reached < rank && index < Weights.Length - 1;)
        {
            reached += Weights[++index];
        }

        return ValuesMs[index];
    }

    /// <summary>
    /// A few dozen weighted points over which any smooth function has nearly the same sum. Each bin becomes the two points
    /// that keep its count, mean, variance and skewness. Bins are finest at the short end, where a law may have a sharp edge.
    /// </summary>
    public IntervalSample Condensed()
    {
        var (valuesMs, weights) = (new double[ValuesMs.Length], new double[ValuesMs.Length]);
        var (length, before) = (0, 0.0);
        for (var start = 0; start < ValuesMs.Length;)
        {
            var (end, weight) = (start + 1, Weights[start]);
            var limitMs = Math.Min(2 * ValuesMs[start], ValuesMs[start] + Math.Max(SdMs, (ValuesMs[start] - MeanMs) / 2));
            for (var room = Math.Min(before + 2, Count / 6); end < ValuesMs.Length && weight + Weights[end] <= room && ValuesMs[end] <= limitMs; end++)
            {
                weight += Weights[end];
            }

            if (end - start <= 2)
            {
                Array.Copy(ValuesMs, start, valuesMs, length, end - start);
                Array.Copy(Weights, start, weights, length, end - start);
            }
            else
            {
                WriteGaussPair(start, end, weight, valuesMs.AsSpan(length), weights.AsSpan(length));
            }

            (length, before, start) = (length + Math.Min(end - start, 2), before + weight, end);
        }

        return new IntervalSample(valuesMs[..length], weights[..length]);
    }

    private static IntervalSample Merged(double[] valuesMs, double[] weights, double withinMs)
    {
        var length = 0;
        for (var i = 0; i < valuesMs.Length; i++)
        {
            if (length > 0 && valuesMs[i] - valuesMs[length - 1] <= withinMs)
            {
                weights[length - 1] += weights[i];
            }
            else
            {
                (valuesMs[length], weights[length]) = (valuesMs[i], weights[i]);
                length++;
            }
        }

        Array.Resize(ref valuesMs, length);
        Array.Resize(ref weights, length);
        return new IntervalSample(valuesMs, weights);
    }

    private void WriteGaussPair(int start, int end, double weight, Span<double> valuesMs, Span<double> weights)
    {
        var (sum, squares, cubes) = (0.0, 0.0, 0.0);
        for (var i = start; i < end; i++)
        {
            sum += Weights[i] * ValuesMs[i];
        }

        var meanMs = sum / weight;
        for (var i = start; i < end; i++)
        {
            var offMs = ValuesMs[i] - meanMs;
            squares += Weights[i] * offMs * offMs;
            cubes += Weights[i] * offMs * offMs * offMs;
        }

        var centreMs = cubes / (2 * squares);
        var reachMs = Math.Sqrt(squares / weight + centreMs * centreMs);
        (valuesMs[0], valuesMs[1]) = (meanMs + centreMs - reachMs, meanMs + centreMs + reachMs);
        weights[0] = weight * (reachMs + centreMs) / (2 * reachMs);
        weights[1] = weight - weights[0];
    }
}
