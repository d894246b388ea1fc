using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Models.Estimation;
using Rig.Models.Geometry;

namespace Rig.Data.Figures;

/// <summary>
/// The fitted rate at every pitch and roll, under the path that was visited and the rates measured along it.
/// </summary>
internal static class SurfaceFigure
{
    private const int GridDeg = 4;
    private const double SpotDeg = 15;
    private const int MaxPathPoints = 6000;

    public static Figure Draw(FittedUnit unit, Look look)
    {
        var law = unit.Estimate?.Law;
        var subtitle = law is null
            ? "Measured rates only, since no vector was identified"
            : "The rate law at each pose. A phasic fibre swings further than this as it moves.";
        var sheet = new Sheet(look, 500, 440, "Response surface", subtitle);
        var measured = unit with { Estimate = null };
        var binS = unit.EndS - unit.StartS > 3600 ? 0.5 : 0.2;
        var spans = RateCourse.Spans(unit.Recording.Motion, unit.StartS, unit.HeldUntilS, binS, 100_000);
        var bins = RateCourse.Over(measured, spans);
        var spots = bins.Where(bin => !double.IsNaN(bin.RateSps + bin.Pose.PitchDeg))
            .AggregateBy(bin => Cell(Wrapped(bin), SpotDeg), default(Spot), (spot, bin) => spot.With(bin))
            .Select(cell => cell.Value)
            .ToList();
        var rate = Scale.Around(
            "Rate (spikes/s)",
            spots.Select(spot => spot.RateSps).Concat(law is null ? [] : [law.RateSps(-1), law.RateSps(1)]),
            10);
        var stepSps = Scale.RoundUp((rate.Max - rate.Min) / 20);
        var levels = Math.Max(2, (int)Math.Round((rate.Max - rate.Min) / stepSps));
        var colors = OxyPalettes.Viridis(levels).Colors;

        var area = sheet.PlotArea.Deflate(new OxyThickness(0, 0, 6 * look.FontSize, 0));
        var chart = new Chart(
            sheet,
            area,
            new Scale("Pitch (°), nose down positive", -180, 180) { Step = 90 },
            new Scale("Roll (°), left ear down positive", -180, 180) { Step = 90 });
        var bar = new Chart(
            sheet,
            new OxyRect(area.Right + 5.6 * look.FontSize, area.Top, look.FontSize, area.Height),
            new Scale("", 0.1, 0.9) { Step = 1 },
            rate);
        ScreenPoint OnChart(DataPoint grid) => chart.At(GridDeg * grid.X - 180, GridDeg * grid.Y - 180);
        var surface = law is null ? null : Surface(law, unit.Recording.Motion.Mount);
        for (var level = 0; level < levels; level++)
        {
            var fromSps = rate.Min + (rate.Max - rate.Min) * level / levels;
            sheet.Canvas.Box(new OxyRect(bar.At(0, fromSps), bar.At(1, rate.Max)), colors[level]);
            var outline = surface is null ? [] : Contours.Above(surface, fromSps);
            sheet.Canvas.Shape(outline.Select(OnChart), colors[level]);
        }

        var line = law is null ? look.Muted : OxyColors.White;
        chart.Line(Path(bins), new Pen(line, 1.2));
        int LevelOf(double sps) => Math.Clamp((int)((sps - rate.Min) / (rate.Max - rate.Min) * levels), 0, levels - 1);
        foreach (var band in spots.GroupBy(spot => LevelOf(spot.RateSps)))
        {
            chart.Dots(band.Select(spot => spot.At), 4, colors[band.Key], new Pen(line));
        }

        sheet.Legend("rate measured along the path visited", look.Muted, Mark.Ring);
        return sheet.Finish();
    }

    private static double[,] Surface(RateLaw law, HeadMount mount)
    {
        const int Points = 360 / GridDeg + 1;
        var ratesSps = new double[Points, Points];
        for (var i = 0; i < ratesSps.Length; i++)
        {
            ratesSps[i / Points, i % Points] = law.RateSps(
                Kinematics.Gravity(new Pose(i / Points * GridDeg - 180, i % Points * GridDeg - 180), mount), default);
        }

        return ratesSps;
    }

    /// <summary>Each stretch is drawn once, however often it was travelled.</summary>
    private static List<DataPoint> Path(IEnumerable<TimeBin> bins)
    {
        var (path, drawn) = (new List<DataPoint>(), new HashSet<long>());
        var from = DataPoint.Undefined;
        foreach (var to in bins.Select(Wrapped).TakeWhile(_ => path.Count < MaxPathPoints))
        {
            var joins = Math.Abs(to.X - from.X) < 90 && Math.Abs(to.Y - from.Y) < 90;
            if (joins && Cell(from, 2) == Cell(to, 2))
            {
                continue;
            }

            if (joins && drawn.Add(((long)Cell(from, 2) << 32) + Cell(to, 2)))
            {
                path.AddRange(path is [.., var end] && end.Equals(from) ? [to] : [DataPoint.Undefined, from, to]);
            }

            from = to;
        }

        return path;
    }

    private static DataPoint Wrapped(TimeBin bin) =>
        new(Math.IEEERemainder(bin.Pose.PitchDeg, 360), Math.IEEERemainder(bin.Pose.RollDeg, 360));

    private static int Cell(DataPoint point, double sizeDeg) =>
        1000 * (int)Math.Round(point.X / sizeDeg) + (int)Math.Round(point.Y / sizeDeg);

    /// <summary>The means of the bins in one cell, kept as sums so that a long run's bins need not be held.</summary>
    private readonly record struct Spot(int Count, double PitchSumDeg, double RollSumDeg, double RateSumSps)
    {
        public DataPoint At => new(PitchSumDeg / Count, RollSumDeg / Count);

        public double RateSps => RateSumSps / Count;

        public Spot With(TimeBin bin)
        {
            var at = Wrapped(bin);
            return new(Count + 1, PitchSumDeg + at.X, RollSumDeg + at.Y, RateSumSps + bin.RateSps);
        }
    }
}
