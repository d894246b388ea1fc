using System.Net;
using Microsoft.Playwright;
using Rig.Tests.Controller.Dashboard;

namespace Rig.Tests.Data.Reports;

/// <summary>A right nerve's day: a canal fibre, and two otolith fibres whose vectors point to the right.</summary>
public sealed class RightNerveDay : IDisposable
{
    public static readonly string LongNote =
        string.Concat(Enumerable.Repeat("A second unit came in, so I backed off. ", 8)) + new string('x', 200);

    internal ScratchFolder Scratch { get; } = new();

    public RightNerveDay()
    {
        Play(Folder, "kind: canal, axis: [0.34, 0, -0.94]", "fibre", "run characterise", $"note {LongNote}");
        Play(Folder, "vector: [0, -1, 0]", "fibre", "run characterise", "fibre", "depth 1200", "run characterise");
    }

    public string Folder => Scratch.PathOf("day");

    public void Play(string folder, string unit, params string[] lines) => Play(folder, "right", unit, lines);

    public void Play(string folder, string side, string unit, IEnumerable<string> lines)
    {
        var rig = Scratch.Write("rig.yaml", $"unit: {{like: macaque-regular, {unit}}}");
        var result = Cli.RunWithInput(
            string.Join('\n', lines), "experiment", folder, "--side", side, "--rig", rig, "--seed", "1");
        Assert.True(result.ExitCode == 0, result.Error);
    }

    public void Dispose() => Scratch.Dispose();
}

public sealed class DayReportTests(RightNerveDay day) : IClassFixture<RightNerveDay>
{
    [Fact]
    public void A_day_of_one_nerve_has_no_mirrored_counts_or_figures()
    {
        var page = Read(day.Folder);

        Assert.Contains("<dt>Vectors to the left : right</dt><dd>0 : 2</dd>", page);
        Assert.Matches(@"horizontal canal</td><td>1</td><td>\(0\.3\d+, \S+, -0\.9", page);
        Assert.DoesNotContain("right nerve mirrored", page);
    }

    [Fact]
    public void A_day_of_both_nerves_says_in_its_text_and_its_figures_what_is_mirrored()
    {
        var folder = day.Scratch.Copy(day.Folder, "both");

        day.Play(folder, "left", "vector: [0, 1, 0]", ["fibre", "run characterise"]);

        Assert.Contains("3 fibres from the right nerve are mirrored", Read(folder));
        Assert.Contains("<dt>Vectors toward : away from the recorded ear</dt><dd>3 : 0</dd>", Read(folder));
        Assert.Contains("right nerve mirrored", Read(folder, "figures/population-map-1.svg"));
    }

    [Fact]
    public void The_days_table_comes_before_every_figure_and_its_canals_count_as_having_an_axis()
    {
        var page = Read(day.Folder);

        Assert.Contains("fibre-003/report.html", page.Split("<figure>")[0]);
        Assert.Contains("<dt>Units with a canal's axis</dt><dd>1 of 3</dd>", page);
        Assert.DoesNotContain("having no", page);
    }

    [Fact]
    public void A_fibres_report_links_to_its_day_and_follows_each_correction()
    {
        var folder = day.Scratch.Copy(day.Folder, "corrected");
        string Report() => Read(folder, "fibre-003/report.html");
        Assert.Contains("href=\"../report.html\"", Report());
        Assert.Contains("depth of 1200 µm", Report());

        day.Play(folder, "cv: 0.04", "note first thought", "exclude", "depth 1350");

        Assert.All(["EXCLUDED", "depth of 1350 µm"], text => Assert.Contains(text, Report().Split("<dt>Kind")[0]));
        Assert.Contains("first thought", Report());

        day.Play(folder, "cv: 0.04", "fibre", "for 3 include", "for 3 retract");

        Assert.DoesNotMatch("EXCLUDED|first thought|1200 µm", Report());
    }

    [Fact]
    public async Task In_print_every_table_fits_the_paper_and_has_a_heading_that_repeats_and_figures_stand_in_pairs()
    {
        // A4 is the narrower of A4 and Letter: 186 mm between the margins.
        const int PaperWidthPx = 703;
        const string Misfits = """
            [...document.querySelectorAll("table")]
              .filter(table => table.getBoundingClientRect().right > innerWidth + 0.5 || !table.tHead)
              .map(table => table.rows[0].innerText)
            """;
        var population = day.Scratch.PathOf("population");
        Cli.Run("population", day.Folder, "--report", population);
        using var playwright = await Playwright.CreateAsync();
        await using var browser = await OpenPage.Launch(playwright);
        var page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = PaperWidthPx, Height = 1000 } });
        await page.EmulateMediaAsync(new() { Media = Media.Print });
        string[] paths =
            [$"{population}/population.html", $"{day.Folder}/report.html", $"{day.Folder}/fibre-001/report.html"];

        foreach (var path in paths)
        {
            await page.SetContentAsync(await File.ReadAllTextAsync(path, TestContext.Current.CancellationToken));
            Assert.Empty(await page.EvaluateAsync<string[]>(Misfits));
        }

        var bottoms = await page.EvaluateAsync<double[]>(
            "[...document.querySelectorAll('figure')].map(figure => figure.getBoundingClientRect().bottom)");
        Assert.Equal(bottoms[0], bottoms[1], 1.0);
        Assert.InRange(bottoms[0], 0, 950);
    }

    private static string Read(string folder, string name = "report.html") =>
        WebUtility.HtmlDecode(File.ReadAllText(Path.Combine(folder, name)));
}
