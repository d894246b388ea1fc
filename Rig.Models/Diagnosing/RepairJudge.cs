namespace Rig.Models.Diagnosing;

/// <summary>A repair, with the fibre that fits best under it.</summary>
/// <param name="Used">The bins that it covers.</param>
/// <param name="Fit">Null if no fibre can be fitted, or if the repair splits the recording between two.</param>
internal sealed record Candidate(Repair Repair, bool[] Used, BinnedFit? Fit)
{
    public int Count => Used.AsSpan().Count(true);

    /// <summary>For this repair against the data as given, after its cost.</summary>
    public double LogOdds { get; init; }
}

/// <summary>Weighs repairs against each other, and against the data as they are, by their evidence.</summary>
internal sealed class RepairJudge
{
    private readonly RateBins _bins;

    public RepairJudge(RateBins bins, Repair none)
    {
        _bins = bins;
        var used = bins.CoveredBy(none);
        Given = new Candidate(none, used, BinnedFit.Of(bins, none, used));
    }

    /// <summary>The data as given, with no repair.</summary>
    public Candidate Given { get; private set; }

    /// <param name="near">A fit under a repair much like this one, to start from.</param>
    public Candidate Try(Repair repair, BinnedFit? near = null)
    {
        var used = _bins.CoveredBy(repair);
        var fit = repair.Splits ? null : near is null ? BinnedFit.Of(_bins, repair, used) : near.Refit(repair, used);
        var tried = new Candidate(repair, used, fit);
        return tried with { LogOdds = LogOddsOver(tried, Given) };
    }

    /// <summary>
    /// The best repair may only have found a fibre that the first fit missed. So that fibre is also fitted to the data
    /// as given. If it beats the first fit, every repair is weighed again.
    /// </summary>
    public List<Candidate> Reconsider(List<Candidate> tried)
    {
        var refit = tried.MaxBy(each => each.LogOdds)?.Fit?.Refit(Given.Repair, Given.Used);
        if (!(refit?.LogEvidence > Given.Fit?.LogEvidence + 1))
        {
            return tried;
        }

        Given = Given with { Fit = refit };
        return tried.ConvertAll(each => each with { LogOdds = LogOddsOver(each, Given) });
    }

    /// <summary>
    /// The log odds for one repair against another, on the bins that both cover. Otherwise a repair could win by
    /// pushing a lost fibre's noise off the end. If they share few bins, their responses are compared instead.
    /// </summary>
    public double LogOddsOver(Candidate one, Candidate other)
    {
        const double SharedShare = 0.6;
        bool[] shared = [.. one.Used.Select((isUsed, bin) => isUsed && other.Used[bin])];
        var needed = Math.Max(BinnedFit.FewestBins, SharedShare * Math.Max(one.Count, other.Count));
        var logOdds = shared.AsSpan().Count(true) >= needed
            ? Evidence(one, shared) - Evidence(other, shared)
            : ResponseLogOdds(one) - ResponseLogOdds(other);
        return logOdds - one.Repair.Cost + other.Repair.Cost;
    }

    /// <summary>The log odds against a rate that follows no motion, or 0 if that is likelier.</summary>
    public double ResponseLogOdds(Candidate tried) => tried.Repair.Splits && tried.Count >= BinnedFit.FewestBins
        ? Evidence(tried, tried.Used) - BinnedFit.Untuned(_bins, tried.Repair, tried.Used)
        : tried.Fit is null ? 0
        : Math.Max(0, tried.Fit.LogEvidence - BinnedFit.Untuned(_bins, tried.Repair, tried.Used));

    private double Evidence(Candidate tried, bool[] used)
    {
        var repair = tried.Repair;
        if (!repair.Splits)
        {
            return OrUntuned(used.SequenceEqual(tried.Used) ? tried.Fit : tried.Fit?.Refit(repair, used), used);
        }

        // What follows a loss may be any cell, so it is fitted afresh.
        bool[] early = [.. used.Select((isUsed, bin) => isUsed && _bins.All[bin].MiddleS < repair.AtS)];
        bool[] late = [.. used.Select((isUsed, bin) => isUsed && !early[bin])];
        return ((bool[][])[early, late]).Where(part => part.AsSpan().Count(true) > 2)
            .Sum(part => OrUntuned(Fit(part), part));

        BinnedFit? Fit(bool[] part) =>
            repair.Cause == Cause.LostUnit ? BinnedFit.Of(_bins, repair, part) : Given.Fit?.Refit(repair, part);

        double OrUntuned(BinnedFit? fit, bool[] part) =>
            double.MaxNumber(fit?.LogEvidence ?? double.NaN, BinnedFit.Untuned(_bins, repair, part));
    }
}
