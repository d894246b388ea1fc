using OxyPlot;
using Rig.Data.Figures.Drawing;
using Rig.Models.Geometry;

namespace Rig.Data.Figures;

/// <summary>The head in its gimbal, as it is seen from the front left of the rig.</summary>
internal static class PoseFigure
{
    private const double SledPerM = 1.5;

    public static Figure Draw(Pose pose, HeadMount mount, Look look)
    {
        var sheet = new Sheet(look, 420, 320, "Head");
        var (canvas, body) = (sheet.Canvas, sheet.Body);
        var camera =
            new Camera(Camera.From(42, 14), new ScreenPoint(body.Center.X, body.Center.Y - 8), body.Height / 4.1);
        var table = new HeadMount(pose.PitchDeg, pose.RollDeg, pose.YawDeg);
        var frame = new HeadMount(pose.PitchDeg, 0, pose.YawDeg);
        var (axle, down) = (frame.ToTable(new Vec3(0, 1, 0)), new Vec3(0, 0, -1));
        var shift = Math.Clamp(SledPerM * pose.SledM, -0.6, 0.6) * axle;
        ScreenPoint At(Vec3 point) => camera.At(point + shift);

        canvas.Shape(
            Camera.Circle(down, 90).Select(point => camera.At(2.3 * point + 1.85 * down)),
            look.Panel,
            new Pen(look.Grid, 1.5));
        foreach (var end in new[] { axle, -axle })
        {
            canvas.Line([At(1.6 * end), At(1.95 * end), At(1.95 * end + 1.85 * down)], new Pen(look.Muted, 4));
        }

        var ring = Camera.Circle(frame.ToTable(down), 90).Select(point => 1.6 * point).ToList();
        var shifted = camera with { Centre = At(default) };
        canvas.Line(shifted.Side(ring, near: false), new Pen(Look.Faded(look.Ink, 0.45), 3));
        HeadSketch.Draw(sheet, shifted, point => 1.1 * table.ToTable(mount.ToTable(point)));
        canvas.Line(shifted.Side(ring, near: true), new Pen(look.Ink, 3));
        sheet.Legend("left ear", look.Second, Mark.Patch);
        return sheet.Finish();
    }
}
