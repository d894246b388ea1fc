using OxyPlot;

namespace Rig.Data.Figures.Drawing;

/// <summary>Marching squares. OxyPlot's contours are open lines, which cannot be filled.</summary>
internal static class Contours
{
    /// <summary>
    /// Closed loops, in grid steps, round the parts of a grid that reach a level. An undefined point ends each loop.
    /// </summary>
    public static List<DataPoint> Above(double[,] values, double level)
    {
        var (columns, rows) = (values.GetLength(0), values.GetLength(1));
        var stride = columns + 2;

        // Corners are numbered on a grid with a border that is below every level, so that each loop closes.
        (int X, int Y) Place(int corner) =>
            (Math.Clamp(corner % stride - 1, 0, columns - 1), Math.Clamp(corner / stride - 1, 0, rows - 1));
        double Value(int corner) => values[Place(corner).X, Place(corner).Y];
        var inside = new bool[stride * (rows + 2)];
        for (var i = 0; i < columns * rows; i++)
        {
            inside[(i / columns + 1) * stride + i % columns + 1] = values[i % columns, i / columns] >= level;
        }

        var next = Crossings(inside, stride);
        var points = new List<DataPoint>();
        foreach (var start in next.Keys.ToArray())
        {
            var before = points.Count;
            for (var edge = start; next.Remove(edge, out var following); edge = following)
            {
                var (from, to) = (Place(edge.In), Place(edge.Out));
                var share = from == to ? 0 : (Value(edge.In) - level) / (Value(edge.In) - Value(edge.Out));
                points.Add(new DataPoint(from.X + share * (to.X - from.X), from.Y + share * (to.Y - from.Y)));
            }

            points.AddRange(points.Count > before ? [DataPoint.Undefined] : []);
        }

        return points;
    }

    /// <summary>For each edge by which a loop enters a cell, the edge by which it leaves.</summary>
    private static Dictionary<Edge, Edge> Crossings(bool[] inside, int stride)
    {
        var next = new Dictionary<Edge, Edge>();
        int[] round = [0, 1, stride + 1, stride];
        for (var cell = 0; cell < inside.Length - stride - 1; cell++)
        {
            for (var side = 0; side < 4; side++)
            {
                if (inside[cell + round[side]] && !inside[cell + round[(side + 1) % 4]])
                {
                    var back = side + 2;
                    while (!inside[cell + round[back % 4]])
                    {
                        back++;
                    }

                    next[new Edge(cell + round[side], cell + round[(side + 1) % 4])] =
                        new Edge(cell + round[back % 4], cell + round[(back - 1) % 4]);
                }
            }
        }

        return next;
    }

    private sealed record Edge(int In, int Out);
}
