using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using PureHDF;
using Rig.Controller.Dashboard;
using Rig.Data.Experiments;
using Rig.Data.Exporting;
using Rig.Data.Figures;
using Rig.Data.Figures.Drawing;
using Rig.Data.Reports;
using Rig.Data.Results;
using Rig.Models.Estimation;
using Rig.Models.Geometry;
using Rig.Models.Populations;

namespace Rig.Tests.Data.Results;

public sealed class QuantityTests
{
    private static readonly StoredFibre Fibre = StoredFibre.OfExperiment(Repository.Fixture("experiment-format-1"))[0];
    private static readonly FibreAnalysis Analysis = new(Fibre);
    private static readonly FrequencyResponse Rough = new(0.5, 63.14, new(30.02, 141.96), 12.34, new(-3.21, 27.65));

    private static readonly UnitEstimate Otolith = Analysis.Estimate with
    {
        SystematicDeg = 0.37,
        Labyrinth = Labyrinth.Of("left", null),
        Estimate = Analysis.Estimate.Estimate with
        {
            MainResponse = Rough,
            Dynamics = [Rough],
            LostAtS = 11.7,
            Isolation = Analysis.Estimate.Estimate.Isolation! with { Snr = 12.34, ShapeDrift = 0.071 },
        },
    };

    private static readonly UnitEstimate Canal = Otolith with
    {
        Estimate = Otolith.Estimate with
        {
            Kind = FibreKind.Canal,
            Law = null,
            Cone95Deg = null,
            Axis = new Vec3(-0.36, 0.192, 0.913).Normalized(),
            AxisCone95Deg = 1.87,
        },
    };

    public static TheoryData<string> Keys => [.. Quantities.All.Select(quantity => quantity.Key)];

    [Theory]
    [MemberData(nameof(Keys))]
    public void Every_quantity_reaches_every_view(string key)
    {
        var quantity = Quantities.All.Single(one => one.Key == key);
        var unit = Array.Find([Otolith, Canal], one => quantity.Members(one).All(member => member.Value is not null));
        Assert.True(unit is not null, $"Give {key} a value in one of this test's fibres.");
        var result = Stored(unit);

        using var nwb = Nwb(unit);
        foreach (var (name, value) in quantity.Members(unit))
        {
            Assert.Equal(value!.ToJsonString(), Holder(unit.ToJson())[name]?.ToJsonString());
            Assert.Equal(value.ToJsonString(), Holder(Member(result))[name]?.ToJsonString());
            AssertHolds(nwb.Dataset($"units/{(name == "vector" ? "polarization_vector" : name)}"), value);
        }

        Quantity inCsv = key switch
        {
            "identified" or "vector" or "axis" => Quantities.Direction,
            "axis_cone95_deg" => Quantities.Cone,
            _ => quantity,
        };
        var cells = Csv(result);
        Assert.All(inCsv.Columns(unit), column => Assert.Equal($"{column.Value}", cells[column.Key]));

        var shown = quantity is NumberQuantity number ? number.Digits(unit)! : quantity.Text(unit)!;
        Assert.All(quantity.Label is null ? [] : LongViews(unit), view => Assert.Contains(shown, view));
        Assert.All(quantity.Heading is null ? [] : ShortViews(result), view => Assert.Contains(shown, view));

        JsonNode Holder(JsonNode json) => quantity.Group is null ? json : json[quantity.Group]!;
    }

    [Fact]
    public void A_rough_gain_keeps_its_interval_in_every_view()
    {
        var result = Stored(Otolith);
        using var nwb = Nwb(Otolith);

        string[] views = [.. LongViews(Otolith), .. ShortViews(result)];
        Assert.All(views, view => Assert.Contains("63.1 (30.0 to 142.0)", view));
        Assert.Equal(("30.02", "141.96"), (Csv(result)["gain_low"], Csv(result)["gain_high"]));
        Assert.Equal("[30.02,141.96]", Member(result)["gain_ci95"]!.ToJsonString());
        Assert.Equal([30.02, 141.96], nwb.Dataset("units/gain_ci95").Read<double[]>());
    }

    [Fact]
    public void A_precise_gain_is_shown_without_its_interval_but_files_keep_the_interval()
    {
        var sharp = Rough with { GainCi95 = new(60, 66) };
        var result = Stored(Otolith with { Estimate = Otolith.Estimate with { MainResponse = sharp } });

        Assert.All(ShortViews(result), view => Assert.Matches(@"63\.1(?! \()", view));
        Assert.Equal(("60", "66"), (Csv(result)["gain_low"], Csv(result)["gain_high"]));
    }

    [Fact]
    public void The_tiles_the_notice_and_the_table_write_a_number_alike()
    {
        var estimate = Canal.Estimate with
        {
            RestSps = 81.26,
            CvStar = 0.04567,
            MainResponse = Rough with { Gain = 0.41234, GainCi95 = new(0.4, 0.42) },
        };

        var result = Stored(Canal with { Estimate = estimate });

        Assert.All(ShortViews(result), view => Assert.Matches(@"(?=.*\b81\.3\b)(?=.*\b0\.046\b).*\b0\.412\b", view));
        Assert.Contains("cone 1.87°", result.Brief());
        Assert.Contains("1.87°", FibreTable.Row(result));
    }

    [Fact]
    public void The_columns_of_the_days_table_keep_their_order_and_new_ones_come_last() => Assert.Equal(
        File.ReadAllLines(Repository.Fixture("contract/columns.txt")),
        FibreTable.Csv([]).Trim('\uFEFF', '\r', '\n').Split(','));

    /// <summary>The day's views are given only what survives being stored.</summary>
    private static FibreResult Stored(UnitEstimate unit)
    {
        var findings = new Findings(unit with { Estimate = unit.Estimate with { Warnings = [] } }, null, true);
        var fibre = Fibre with { Notebook = Notebook.Empty, Manifest = Fibre.Manifest with { Side = "left" } };
        return new FibreResult(fibre, StoredFindings.Keep(findings, fibre, fingerprint: null));
    }

    private static JsonNode Member(FibreResult result) =>
        PopulationJson.Of(Population.Of([result]))["groups"]![0]!["members"]![0]!;

    private static Dictionary<string, string> Csv(FibreResult result)
    {
        var lines = FibreTable.Csv([result]).Split("\r\n");
        return lines[0].Split(',').Zip(lines[1].Split(',')).ToDictionary();
    }

    private static string[] LongViews(UnitEstimate unit)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        EstimateText.Write(unit, text, warn: _ => { });
        var drawn = new FittedUnit(Analysis.Pooled.Recording, unit.Estimate);
        var html = FibreSections.Isolation(drawn, unit, Look.Paper).Html
            + FibreSections.Result(drawn, unit, Look.Paper).Html;
        return [$"{text}", WebUtility.HtmlDecode(html.Split("<figure>")[0])];
    }

    private static string[] ShortViews(FibreResult result)
    {
        var population = Population.Of([result]);
        var member = population.Groups[0].Units[0];
        return
        [
            string.Join('|', FibreTiles.Of(result.Fitted).Select(tile => $"{tile!["name"]} {tile["text"]}")),
            result.Brief(),
            string.Join('|', FibreTable.Row(result)),
            string.Join('|', PopulationText.Row(member, population)),
        ];
    }

    private static PureHDF.VOL.Native.NativeFile Nwb(UnitEstimate unit)
    {
        var stream = new MemoryStream();
        var table = new NwbEstimate(new NwbTable("", rows: 1), [unit]).AddColumns();
        new H5File { ["units"] = table.As("core", "Units") }.Write(stream);
        return H5File.Open(new MemoryStream(stream.ToArray()));
    }

    private static void AssertHolds(IH5Dataset column, JsonNode value)
    {
        if (column.Type.Class == H5DataTypeClass.FloatingPoint)
        {
            var numbers = value is JsonArray items ? items.Select(item => (double)item!)
                : [value.AsValue().TryGetValue(out bool flag) ? flag ? 1 : 0 : (double)value];
            Assert.Equal(numbers, column.Read<double[]>());
            return;
        }

        var isFlag = column.Type.Class == H5DataTypeClass.Enumerated;
        JsonNode stored = isFlag ? JsonValue.Create(column.Read<byte[]>()[0] == 1) : column.Read<string[]>()[0];
        Assert.Equal($"{value}", $"{stored}");
    }
}
