namespace Rig.Models.Discriminating;

/// <summary>
/// Discriminates a stored trace. The causal discriminator cannot know at the start that the largest unit is still
/// silent, so where that happened it is run again, and told from the start which unit to follow.
/// </summary>
internal static class WholeTrace
{
    /// <summary>A unit with a smaller share of the spikes than this was a passing artefact.</summary>
    private const double LeastShare = 0.01;

    private const int MostTried = 3;

    /// <summary>A first unit with a smaller share of the spikes was passed on the way to the fibre.</summary>
    private const double OpeningShare = 0.15;

    /// <summary>A unit that goes on at under this share of its rate has gone.</summary>
    private const double GoneShare = 0.2;

    /// <summary>Gives the whole trace to a discriminator, but does not call its Finish.</summary>
    public delegate void Player(SpikeDiscriminator discriminator, Discriminated into);

    public static (Discriminated Found, SpikeDiscriminator By) Discriminate(
        double sampleHz, SpikeWindow? window, Player play)
    {
        List<double> likeFirstS = [];
        var first = Pass(null);
        if (first.By.Units is not [var opening, ..] units)
        {
            return first;
        }

        var (spikesS, slices) = (first.Found.SpikesS, first.Found.Slices);
        if ((WaveformEvidence.Of(slices)?.ReplacedAtS ?? units.ElementAtOrDefault(1)?.FromS) is not { } changeS)
        {
            return first.By.MayHaveMissedStart ? Pass(opening.Template) : first;
        }

        var before = spikesS.Count(timeS => timeS < changeS);
        var expected = before * (first.By.SettledS - changeS) / (changeS - opening.FromS);
        if (before >= OpeningShare * spikesS.Count && likeFirstS.Count(timeS => timeS > changeS) < GoneShare * expected)
        {
            // Another cell took its place, and the waveforms will say when.
            return first;
        }

        var later = slices.Where(slice => slice.StartS > changeS + 1 && slice.Spikes > 0).Take(1);
        return units.Select(unit => unit.Template).Concat(later.Select(slice => new Template(slice.Mean)))
            .OrderByDescending(template => template.Size).Take(MostTried).Select(Pass)
            .FirstOrDefault(pass => pass.Found.SpikesS.Count >= LeastShare * spikesS.Count, first);

        (Discriminated Found, SpikeDiscriminator By) Pass(Template? only)
        {
            var (found, discriminator) = (new Discriminated(), new SpikeDiscriminator(sampleHz, only));
            discriminator.Window = window;
            discriminator.PeakSeen += peak =>
            {
                if (discriminator.Units is [var unit, ..] && unit.Template.Resembles(peak))
                {
                    likeFirstS.Add(peak.TimeS);
                }
            };
            play(discriminator, found);
            discriminator.Finish(found);
            return (found, discriminator);
        }
    }
}
