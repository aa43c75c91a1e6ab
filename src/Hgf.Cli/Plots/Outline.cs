using OxyPlot;

namespace Hgf.Cli.Plots;

/// <summary>The convex hull of some points, with a margin around them.</summary>
internal sealed class Outline
{
    /// <summary>The margin is a polygon with this many corners about each point.</summary>
    private const int Directions = 12;

    public Outline(IEnumerable<DataPoint> points, double marginX, double marginY) => Corners = Hull(
        from point in Hull(points)
        from turn in Enumerable.Range(0, Directions).Select(i => double.SinCosPi(2.0 * i / Directions))
        select new DataPoint(point.X + (marginX * turn.CosPi), point.Y + (marginY * turn.SinPi)));

    /// <summary>The corners, anticlockwise from the leftmost.</summary>
    public DataPoint[] Corners { get; }

    public bool Contains(DataPoint point) =>
        Enumerable.Range(0, Corners.Length).All(i => Turn(Corners[i], Corners[(i + 1) % Corners.Length], point) >= 0);

    // Andrew's monotone chain: the lower side from left to right, then the upper side back.
    private static DataPoint[] Hull(IEnumerable<DataPoint> points)
    {
        DataPoint[] sorted = [.. points.OrderBy(point => point.X).ThenBy(point => point.Y)];
        return [.. Side(sorted).SkipLast(1), .. Side(sorted.Reverse()).SkipLast(1)];
    }

    private static List<DataPoint> Side(IEnumerable<DataPoint> points)
    {
        List<DataPoint> side = [];
        foreach (DataPoint point in points)
        {
            while (side.Count >= 2 && Turn(side[^2], side[^1], point) <= 0)
            {
                side.RemoveAt(side.Count - 1);
            }

            side.Add(point);
        }

        return side;
    }

    /// <summary>Positive if the way from a through b to c turns left.</summary>
    private static double Turn(DataPoint a, DataPoint b, DataPoint c) =>
        ((b.X - a.X) * (c.Y - a.Y)) - ((b.Y - a.Y) * (c.X - a.X));
}
