namespace Rig.Models.Diagnosing;

/// <summary>The repairs of one cause, which differ in a few numbers, such as the size of a shift.</summary>
/// <param name="Starts">Values of those numbers from which to search, the plainest first.</param>
/// <param name="Steps">For each number, a step small enough that the search cannot miss a good repair.</param>
internal sealed record RepairFamily(Func<double[], Repair> Make, IEnumerable<double[]> Starts, params double[] Steps)
{
    public static RepairFamily Only(Repair repair) => new(_ => repair, [[]]);
}

/// <summary>Finds the best repair of each family.</summary>
internal sealed class RepairSearch(RepairJudge judge, QuickScore quick)
{
    private const int Rounds = 3;

    /// <summary>The log odds that a rough repair of an irregular fibre may still gain in a finer search.</summary>
    private const double StillToGain = 10;

    public List<Candidate> BestOfEach(IEnumerable<RepairFamily> families)
    {
        var found = families.SelectMany(Starts).ToList();
        for (var round = 0; round < Rounds; round++)
        {
            // A rough repair may still improve a lot, so each round drops only those that are far behind.
            var most = Math.Max(Criteria.Alarm, found.Max(each => each.Candidate.LogOdds));
            var least = most * (round + 1) / (Rounds + 1) - StillToGain / (round + 1);
            found = found.ConvertAll(each => each.Candidate.LogOdds > least ? Refine(each, round) : each);
        }

        return found.ConvertAll(each => each.Candidate);
    }

    /// <summary>Moves each number in turn while that helps, and then to the top of a parabola.</summary>
    /// <param name="top">The score of the numbers as they are.</param>
    /// <param name="round">Later rounds take finer steps.</param>
    private static double[] Climb(RepairFamily family, double[] best, double top, Func<Repair, double> score, int round)
    {
        const int MostMoves = 6;
        const double Finer = 0.4;
        for (var number = 0; number < family.Steps.Length; number++)
        {
            var step = family.Steps[number] * Math.Pow(Finer, round);
            var (behind, ahead) = (Moved(number, -step), Moved(number, step));
            if (behind.Score > ahead.Score)
            {
                (behind, ahead, step) = (ahead, behind, -step);
            }

            for (var move = 0; move < MostMoves && ahead.Score > top; move++)
            {
                (behind, (best, top)) = ((best, top), ahead);
                ahead = Moved(number, step);
            }

            var share = (ahead.Score - behind.Score) / (2 * (2 * top - ahead.Score - behind.Score));
            if (Math.Abs(share) < 1 && Moved(number, share * step) is var vertex && vertex.Score > top)
            {
                (best, top) = vertex;
            }
        }

        return best;

        (double[] Numbers, double Score) Moved(int number, double change)
        {
            double[] numbers = [.. best];
            numbers[number] += change;
            return (numbers, score(family.Make(numbers)));
        }
    }

    /// <summary>The best start, and any distant one that scores nearly as well, since the score is rough.</summary>
    private IEnumerable<Found> Starts(RepairFamily family)
    {
        const double StepsApart = 5, CloseShare = 0.8;
        var (starts, given) = (family.Starts.ToList(), judge.Given);
        var isOfClock = starts.Count > 1 && family.Make(starts[0]).MovesSpikes;
        Func<Repair, double> score = isOfClock ? quick.Of
            : repair => starts.Count == 1 ? 0 : given.Fit?.Refit(repair, given.Used)?.LogEvidence ?? 0;
        var scores = starts.ConvertAll(each => score(family.Make(each)));

        // A later start must win by more than chance would give it.
        var best = Enumerable.Range(0, starts.Count).Aggregate((a, b) => scores[b] > scores[a] + 1 ? b : a);
        var others = Enumerable.Range(0, isOfClock ? starts.Count : 0)
            .Where(i => Math.Abs(starts[i][0] - starts[best][0]) > StepsApart * family.Steps.FirstOrDefault())
            .Where(i => scores[i] > CloseShare * scores[best])
            .OrderByDescending(i => scores[i]);

        // A family that has no steps cannot move from one start to the next.
        foreach (var start in others.Take(family.Steps is [] ? 3 : 1).Prepend(best))
        {
            var numbers = starts[start];
            for (var round = 0; round < Rounds && isOfClock; round++)
            {
                numbers = Climb(family, numbers, score(family.Make(numbers)), score, round);
            }

            yield return new Found(family, numbers, judge.Try(family.Make(numbers)));
        }
    }

    private Found Refine(Found found, int round)
    {
        var (family, numbers, tried) = found;
        if (tried.Fit is not { } fit || family.Steps is [] || judge.ResponseLogOdds(tried) == 0)
        {
            return found;
        }

        numbers = Climb(family, numbers, fit.LogEvidence, Score, round);
        return new Found(family, numbers, judge.Try(family.Make(numbers), fit));

        double Score(Repair repair)
        {
            var refit = fit.Refit(repair, tried.Used)!;
            fit = refit.LogEvidence > fit.LogEvidence ? refit : fit;
            return refit.LogEvidence;
        }
    }

    private sealed record Found(RepairFamily Family, double[] Numbers, Candidate Candidate);
}
