using Rig.Data.Common;
using Rig.Data.Experiments;
using Rig.Data.Files;

namespace Rig.Data.Reports;

/// <summary>
/// A page that needs no script, network or other file. Its figures are also saved one by one, in a folder beside it.
/// </summary>
internal sealed record Page(string Title, string Subtitle, bool Simulated, IReadOnlyList<Section> Sections)
{
    public const string UsualFiguresFolder = "figures";

    public string FiguresFolder { get; init; } = UsualFiguresFolder;

    /// <summary>
    /// The page lies in the folder of a run, a fibre or a day, which must not be made again if it has moved.
    /// </summary>
    public bool LiesWithData { get; init; }

    /// <summary>Returns the page's path. Each file is replaced whole.</summary>
    /// <param name="stems">
    /// The names, less any number, that this kind of page gives its figures. No other file is ever removed.
    /// </param>
    public string Save(string folder, string fileName, string[] stems)
    {
        var (path, figuresFolder) = (Path.Combine(folder, fileName), Path.Combine(folder, FiguresFolder));
        var figures = Sections.SelectMany(section => section.Figures)
            .ToDictionary(pair => $"{pair.Key}.svg", pair => pair.Value.Svg);
        try
        {
            if (!LiesWithData)
            {
                Directory.CreateDirectory(folder);
            }

            AtomicFile.Write(path, Html());
            Directory.CreateDirectory(figuresFolder);
            foreach (var (name, svg) in figures)
            {
                AtomicFile.Write(
                    Path.Combine(figuresFolder, name), $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{svg}");
            }

            RemoveFigures(figuresFolder, stems, figures.Keys);
            return path;
        }
        catch (Exception error) when (DiskErrors.Is(error))
        {
            throw new IOException(
                $"{path}: cannot write the page and its figures. {error.Message} "
                + "Check that the folder can be written to, and that its disk has room.",
                error);
        }
    }

    /// <summary>The address of a page in a folder that lies beside this page.</summary>
    public static string AddressIn(string folder, string fileName = ExperimentFiles.Report) =>
        $"{Uri.EscapeDataString(Path.GetFileName(folder))}/{fileName}";

    /// <summary>Removes the figures that have one of the stems, but for those named.</summary>
    public static void RemoveFigures(string figuresFolder, string[] stems, IReadOnlyCollection<string> kept)
    {
        var stale = Directory.GetFiles(figuresFolder, "*.svg")
            .Where(file => !kept.Contains(Path.GetFileName(file)) && stems.Contains(Stem(file)));
        foreach (var file in stale)
        {
            File.Delete(file);
        }
    }

    private static string Stem(string file) =>
        Path.GetFileNameWithoutExtension(file).Split('-') is [.. var words, var number] && number.All(char.IsAsciiDigit)
        ? string.Join('-', words)
        : Path.GetFileNameWithoutExtension(file);

    private string Html() => $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{(Simulated ? "SIMULATED " : "")}{Section.Text(Title)}</title>
        <style>
        {Embedded.Read(typeof(Page), "assets/report.css")}</style>
        </head>
        <body>
        {(Simulated ? "<p class=\"simulated\"><b>SIMULATED</b> A virtual or emulated rig made this data.</p>" : "")}
        <main>
        <h1>{Section.Text(Title)}</h1>
        <p class="subtitle">{Section.Text(Subtitle)}</p>
        {string.Concat(Sections.Select(section => section.Html))}</main>
        </body>
        </html>

        """;
}
