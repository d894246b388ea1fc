using System.Text.RegularExpressions;
using Rig.Data.Importing.Channels;
using Rig.Data.Importing.Text;
using Rig.Data.Importing.Wav;
using Rig.Models.Discriminating;

namespace Rig.Data.Importing.Readers;

/// <summary>Finds the electrode's channel among those of a file.</summary>
internal sealed partial class VoltagePicker(VoltageSettings voltage, ImportSettings settings, ImportNotes notes)
{
    public const string Flag = "--voltage-channel";

    public Channel Pick(ChannelFile file)
    {
        List<Channel> sampled = [.. file.Channels.Where(channel => channel.IsSampled)];
        var likely = sampled.FindAll(
            channel => !(channel.RateHz < SpikeDiscriminator.SlowestHz) && !channel.Names.Any(IsOfAnotherThing));
        if (voltage.Channel is null && file.Format == WavFile.Format && likely is [var first, _, ..])
        {
            notes.Note($"the voltage is taken from channel 0, the first of {likely.Count}. {Flag} names another.");
            return first;
        }

        var found = voltage.Channel is { } name ? [.. file.Find(name).Intersect(sampled)] : likely;
        return Choose(found, sampled, channel => channel.Names);
    }

    /// <summary>A table's voltage, and its times if it has any, as channels.</summary>
    public ChannelFile Of(List<InputSheet> sheets)
    {
        var columns = sheets.SelectMany(sheet =>
        {
            var titles = new TableSpikes(sheet, settings).Titles;
            return titles.DefaultIfEmpty("").Select(title => (Sheet: sheet, Title: title, Beside: titles));
        }).ToList();
        var named = columns.FindAll(one => voltage.Channel is not { } name
            ? !IsOfAnotherThing(one.Title)
            : one.Title.Equals(one.Sheet.ColumnIn(name), StringComparison.OrdinalIgnoreCase));
        var (sheet, title, beside) = Choose(named, columns, one => [one.Title]);
        var time = settings.TimeFrom ?? Array.Find(beside, ChannelTimes.IsTimeName);

        // With no header, the table's reader takes a lone column only as spike times.
        var values = title.Length == 0 ? ColumnSpec.SpikeTime : ColumnSpec.Chosen(title, Dimension.Ratio, time is null);
        ColumnSpec[] specs = time is null ? [values] : [values, ColumnSpec.Chosen(time, Dimension.Time)];
        var channels = sheet.Channels(settings, specs);
        channels[0] = channels[0] with { Name = voltage.Channel ?? (title.Length == 0 ? "the one column" : title) };
        return new("text", channels);
    }

    private static bool IsOfAnotherThing(string name) => ChannelTimes.IsTimeName(name) || ColumnSpec.IsPose(name)
        || name.Contains("sync", StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex("volt|electr|unit|spik|nerve|raw|ephys", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ElectrodeName();

    private T Choose<T>(List<T> found, List<T> all, Func<T, string[]> names)
    {
        var problem = voltage.Channel is { } name
            ? $"{Flag} {ImportNotes.Quote(name)} does not name one sampled channel"
            : found.Count == 0 ? $"no channel is a voltage with {SpikeDiscriminator.SlowestHz} samples a second or more"
            : $"cannot tell which channel has the electrode's voltage. Name it with {Flag}";
        var choices = all.Count == 0 ? "It has none" : $"It has {ImportNotes.List(all.Select(one => names(one)[0]))}";
        var narrowed = found.Count > 1 && voltage.Channel is null
            ? found.FindAll(one => names(one).Any(ElectrodeName().IsMatch))
            : found;
        return narrowed is [var only] ? only : throw notes.Error($"{problem}. {choices}.");
    }
}
