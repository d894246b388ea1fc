using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Rig.Tests.Data.Reports;

public sealed class ReportTests : IDisposable
{
    private const string Awkward = "<script>=1+1 {0} a_{b}";

    private readonly ScratchFolder _scratch = new();

    private string Folder => _scratch.PathOf("run");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_run_leaves_a_page_with_its_estimate_and_figures_that_stand_alone()
    {
        var estimate = Cli.Run("run", "two-sweeps", "--seed", "1", "--out", Folder, "--json").Json["estimate"]!;

        var page = ReadPage(Folder);
        Assert.Contains($"{(double)estimate["cone95_deg"]!:0.00}°", page);
        Assert.Contains($"Angle p</dt><dd>{(double)estimate["p_deg"]!:0.00}°", page);
        Assert.Contains($"Angle r</dt><dd>{(double)estimate["r_deg"]!:0.00}°", page);
        Assert.Contains("The two-peak estimate", page);
        Assert.Contains("rescaled by the fitted rate", page);
        Assert.Equal(
            ["dynamics", "intervals", "polar-1", "polar-3", "shear", "surface", "time", "vector"],
            Figures(Folder).Keys.Order());
        Assert.All(Figures(Folder).Values, texts => Assert.Contains("SIMULATED", texts));
    }

    [Fact]
    public void A_report_is_redrawn_without_touching_the_data_or_the_users_own_files()
    {
        Run("steps: [{hold: {seconds: 2}}]");
        File.WriteAllText(_scratch.PathOf("run/report.html"), "old");
        File.WriteAllText(_scratch.PathOf("run/figures/polar-9.svg"), "stale");
        File.Copy(_scratch.PathOf("run/figures/time.svg"), _scratch.PathOf("run/figures/time-for-paper.svg"));
        string[] Data() => Directory.GetFiles(Folder)
            .Where(file => Path.GetExtension(file) != ".html")
            .Order()
            .Select(file => $"{file} {File.GetLastWriteTimeUtc(file):O} {File.ReadAllText(file)}")
            .ToArray();
        var before = Data();

        var result = Cli.Run("report", Folder);

        Assert.Equal((0, Path.Combine(Folder, "report.html")), (result.ExitCode, result.Out.Trim()));
        Assert.Equal(before, Data());
        Assert.Contains("not identified", ReadPage(Folder));
        Assert.Equal(["intervals-1", "time", "time-for-paper"], Figures(Folder).Keys.Order());
    }

    [Fact]
    public void Names_and_labels_stay_text_in_every_page_and_figure()
    {
        var label = $"label: \"{Awkward}\\a\"";
        var protocol = $$"""
            name: "{{Awkward}}"
            steps:
              - { hold: {seconds: 1}, {{label}} }
              - { move: {pitch: 200, speed: 25}, {{label}} }
              - { sine: {roll: 5, hz: 0.5, cycles: 3}, fit: false, {{label}} }
            """;
        Run(protocol, "--unit", Awkward, "--subject", Awkward, "--note", $"{Awkward}\e[2J");
        Assert.Equal(0, Cli.Run("population", Folder, "--report", _scratch.PathOf("units")).ExitCode);

        Assert.Contains("<h1>&lt;script&gt;=1+1 {0} a_{b}</h1>", ReadPage(Folder));
        Assert.Contains("<td>&lt;script&gt;=1+1 {0} a_{b}</td>", ReadPage(_scratch.PathOf("units"), "population.html"));
        Assert.All(
            new[] { "time", "polar-2", "cycle-3" },
            name => Assert.Contains(Figures(Folder)[name], text => text.Contains(Awkward)));
    }

    [Fact]
    public void Each_hold_has_its_own_histogram_and_is_compared_with_motion()
    {
        Run("""
            steps:
              - hold: {seconds: 3}
              - move: {pitch: 60}
              - hold: {seconds: 3}
              - move: {roll: 60}
              - {move: {pitch: 0, roll: 0}, fit: false}
            """);

        var (page, units) = (ReadPage(Folder), Cli.Run("intervals", Folder, "--json").Json["units"]!.AsArray());
        Assert.Contains(
            $"Step 1, pitch 0.0°, roll 0.0°; {units[0]!["intervals"]} intervals", Figures(Folder)["intervals-1"]);
        Assert.Contains(
            $"Step 3, pitch 60.0°, roll 0.0°; {units[1]!["intervals"]} intervals", Figures(Folder)["intervals-3"]);
        Assert.Contains($"<td>{(double)units[1]!["mean_ms"]!:F3}</td>", page);
        Assert.Contains("Static against moving rates", page);
        Assert.Contains("Steps left out of the fit", page);
    }

    [Fact]
    public void Sines_get_cycle_histograms_a_bode_plot_and_the_kind_of_cell()
    {
        Cli.Run(
            "run",
            "identify",
            "--rig",
            _scratch.Write("rig.yaml", "unit: {kind: canal, axis: [1, 0, 0]}"),
            "--seed",
            "1",
            "--out",
            Folder);

        Assert.Contains("<dt>Kind of cell</dt><dd>canal</dd>", ReadPage(Folder));
        Assert.Equal(5, Figures(Folder).Keys.Count(name => name.StartsWith("cycle-", StringComparison.Ordinal)));
        Assert.Contains("Gain (spikes/s per deg/s)", Figures(Folder)["bode-1"]);
    }

    [Fact]
    public void An_otoliths_step_has_one_phase_in_the_table_and_under_its_histogram()
    {
        var rig = _scratch.Write("rig.yaml", "unit: {like: macaque-irregular, vector: [0, -1, 0]}");
        Cli.Run("run", "identify", "--rig", rig, "--seed", "1", "--out", Folder);

        var phaseDeg = (double)Cli.Run("response", Folder, "--json").Json["steps"]![0]!["felt"]!["phase_deg"]!;

        Assert.Contains($"<td>{phaseDeg:0} ± ", ReadPage(Folder));
        var texts = Figures(Folder)["cycle-1"];
        Assert.Contains("Phase from peak felt acceleration (°)", texts);
        Assert.Contains(texts, text => text.EndsWith($"phase −{-phaseDeg:0}°", StringComparison.Ordinal));
    }

    [Fact]
    public void A_signal_that_drew_no_response_gets_a_sentence_and_no_empty_bode_plot()
    {
        var rig = _scratch.Write("rig.yaml", "unit: {kind: canal, like: macaque-regular, gain: 0}");

        Run("steps: [{sine: {roll: 5, hz: 0.5, cycles: 4}}]", "--rig", rig);

        Assert.Contains("no Bode plot against angular velocity", ReadPage(Folder));
        Assert.DoesNotContain("bode-1", Figures(Folder).Keys);
    }

    [Theory]
    [InlineData("steps: [{hold: {seconds: 0.01}}]", "unit: {}", "Rate (spikes/s)")]
    [InlineData(
        "steps: [{move: {pitch: 200, speed: 25}}, {sine: {roll: 5, hz: 0.5, cycles: 1}}]",
        "unit: {lost_at: 0}",
        "Angle (°)")]
    [InlineData(
        "steps: [{sine: {sled: 0.1, hz: 0.5, cycles: 3}}]",
        "axes: {sled: {min: -0.3, max: 0.3, max_speed: 1, max_acceleration: 3}}",
        "Sled (m)")]
    public void A_run_with_next_to_nothing_in_it_still_has_a_report(string protocol, string rig, string axis)
    {
        Run(protocol, "--rig", _scratch.Write("rig.yaml", rig));

        Assert.Contains("not identified", ReadPage(Folder));
        Assert.Contains(axis, Figures(Folder)["time"]);
    }

    [Fact]
    public void A_run_of_many_steps_has_a_page_of_bounded_size_that_says_what_it_leaves_out()
    {
        Run("steps: [{repeat: {times: 60, steps: [{hold: {seconds: 0.8}}, {sine: {roll: 0.6, hz: 2, cycles: 2}}]}}]");

        var page = ReadPage(Folder);
        Assert.Contains("the first 50 of 60 holds", page);
        Assert.Contains("the first 50 of 60 sine steps", page);
        Assert.InRange(Figures(Folder).Count, 10, 25);
        Assert.InRange(page.Length, 1, 500_000);
    }

    [Fact(Explicit = true)]
    public void Only_the_start_of_a_very_long_hold_is_analysed_and_the_page_says_so()
    {
        var rig = _scratch.Write("rig.yaml", "unit: {vector: [0, 0, 1], f0: 10}");
        Run("steps: [{hold: {seconds: 620}}]", "--rig", rig);

        Assert.Contains("Only the first 600 s of a hold", ReadPage(Folder));
        Assert.Contains(Figures(Folder)["intervals-1"], text => Regex.IsMatch(text, @"; (599|600)\d intervals"));
        Assert.Contains("Time (s)", Figures(Folder)["time-start"]);
    }

    [Fact]
    public void A_population_has_its_sphere_and_only_runs_give_it_a_regularity_plot()
    {
        var (vectors, folder) =
            (_scratch.Write("vectors.csv", "x,y,z\n1,0,0\n0,1,0\n-0.6,0.8,0\n"), _scratch.PathOf("units"));
        Run("steps: [{hold: {seconds: 2}}]");

        Assert.Equal(0, Cli.Run("population", Folder, "--report", folder).ExitCode);
        Assert.Contains("Mean interval (ms)", Figures(folder)["population-regularity-1"]);
        Assert.All(Figures(folder).Values, texts => Assert.Contains("SIMULATED", texts));

        Assert.Equal(0, Cli.Run("population", "--vectors", vectors, "--report", folder).ExitCode);
        Assert.Equal(["population-map-1", "population-sphere-1"], Figures(folder).Keys.Order());
        Assert.Contains("3 units; the plane is 0.0° from horizontal", Figures(folder)["population-sphere-1"]);
        Assert.DoesNotContain("SIMULATED", ReadPage(folder, "population.html"));
        Assert.Equal(2, Cli.Run("population", "--vectors", vectors, "--report", vectors).ExitCode);
    }

    /// <summary>
    /// Also checks what holds for every page: it runs nothing, fetches nothing, and its tables are square.
    /// </summary>
    internal static string ReadPage(string folder, string name = "report.html")
    {
        var page = File.ReadAllText(Path.Combine(folder, name));
        Assert.DoesNotMatch(@"<script|<link|<img|href=|src=|url\(|NaN|Infinity|[\x00-\x08\x0b-\x1f]", page);
        foreach (var table in Regex.Matches(page, "<table>.*?</table>", RegexOptions.Singleline)
            .Select(match => XElement.Parse(match.Value)))
        {
            Assert.Single(table.Descendants("tr").Select(row => row.Elements().Count()).Distinct());
        }

        return page;
    }

    /// <summary>The texts of each saved figure, as an XML parser reads them.</summary>
    private static Dictionary<string, List<string>> Figures(string folder) =>
        Directory.GetFiles(Path.Combine(folder, "figures")).ToDictionary(
        file => Path.GetFileNameWithoutExtension(file),
        file => XDocument.Load(file)
            .Descendants(XName.Get("text", "http://www.w3.org/2000/svg"))
            .Select(text => text.Value)
            .ToList());

    private void Run(string protocol, params string[] options)
    {
        var result =
            Cli.Run(["run", _scratch.Write("protocol.yaml", protocol), "--seed", "1", "--out", Folder, .. options]);
        Assert.True(result.ExitCode == 0 && result.Error.Contains("report: "), result.Error);
    }
}
