using System.Runtime.CompilerServices;

namespace Hgf.Axes;

/// <summary>The coordinates in which the nodes of an axis rise and lie near zero. The change is exact on the axis.</summary>
internal sealed class AxisFrame
{
    /// <summary>Points that share their weights may miss their pattern by this share of the axis: two roundings.</summary>
    public const double PointSlack = 4.5e-16;

    /// <summary>Nodes computed as start + k · step stray by up to this share of their size: a few roundings.</summary>
    private const double CoordinateRounding = 9e-16;

    /// <summary>Nodes that stray by this share of a step are uniform to 13 digits, whatever their size.</summary>
    private const double LeastSlack = 1e-13;

    /// <summary>Rounding excuses no more than this share of a step. Nanosecond stamps that stray more mean it.</summary>
    private const double MostSlack = 1e-9;

    /// <summary>Within this share of a gap from a node, the function differs from its value by less than rounding.</summary>
    private const double OnNode = 1e-17;

    /// <summary>At this ε times a gap, a sum of Gaussians through equal values sags by a quarter in the gap.</summary>
    private const double Narrow = 2;

    /// <param name="nodes">The user's nodes. On a periodic axis, they lie within less than one period.</param>
    /// <param name="period">The period, or zero.</param>
    public AxisFrame(double[] nodes, double period = 0)
    {
        // Numbers within a factor of 2 of each other subtract exactly. Any other axis is near zero already.
        double ratio = nodes[0] / nodes[^1];
        Origin = ratio is >= 0.5 and <= 2 ? (nodes[0] / 2) + (nodes[^1] / 2) : 0;
        Direction = nodes[^1] < nodes[0] ? -1 : 1;
        Period = period;
        Nodes = Origin == 0 && Direction == 1 ? nodes : Array.ConvertAll(nodes, ToLocal);
        Breaks = BreaksOf(Nodes, period);
        IsUniform = nodes.Length > 1 && HasEqualSteps(Math.Max(Math.Abs(nodes[0]), Math.Abs(nodes[^1])));
    }

    /// <summary>The nodes in these coordinates, in their original order.</summary>
    public double[] Nodes { get; }

    /// <summary>The ends of the cells: the nodes, and on a periodic axis the first once more, a period later.</summary>
    public double[] Breaks { get; }

    /// <summary>The period; zero if the axis does not repeat.</summary>
    public double Period { get; }

    /// <summary>The user's coordinate at which these are zero.</summary>
    public double Origin { get; }

    /// <summary>1 if the user's nodes rise, -1 if they fall.</summary>
    public int Direction { get; }

    /// <summary>Whether the nodes are equally spaced, up to the rounding of the user's coordinates.</summary>
    public bool IsUniform { get; }

    public double Width => Nodes[^1] - Nodes[0];

    /// <summary>The mean width of a cell.</summary>
    public double MeanGap => (Breaks[^1] - Breaks[0]) / Math.Max(1, Breaks.Length - 1);

    /// <summary>No point further than this from the nodes is on one.</summary>
    public double NodeRadius => OnNode * Width;

    public static double[] BreaksOf(double[] nodes, double period) => period > 0 ? [.. nodes, nodes[0] + period] : nodes;

    /// <summary>Node k of some nodes that repeat without end, for any k.</summary>
    public static double Repeated(double[] nodes, double period, int k)
    {
        int node = Modulo(k, nodes.Length);
        return nodes[node] + ((k - node) / nodes.Length * period);
    }

    /// <summary>The remainder from 0 to count - 1, for any k.</summary>
    public static int Modulo(int k, int count) => ((k % count) + count) % count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ToLocal(double x) => Direction * (x - Origin);

    /// <summary>On a periodic axis, the point between the first and the last break that x stands for. Otherwise x.</summary>
    public double Wrap(double x)
    {
        if (Period == 0 || (x >= Breaks[0] && x < Breaks[^1]))
        {
            return x;
        }

        x %= Period;
        return Math.Clamp(x - (Period * Math.Floor((x - Breaks[0]) / Period)), Breaks[0], Breaks[^1]);
    }

    /// <summary>The node that x is on, or -1.</summary>
    public int NodeAt(double x)
    {
        x = Wrap(x);
        int nearest = Nearest(Breaks, x);
        int neighbour = Math.Clamp(x < Breaks[nearest] ? nearest - 1 : nearest + 1, 0, Breaks.Length - 1);
        bool isOn = Math.Abs(x - Breaks[nearest]) <= OnNode * Math.Abs(Breaks[neighbour] - Breaks[nearest]);
        return isOn ? nearest % Nodes.Length : -1;
    }

    /// <summary>Whether some points are their own mirror image in the middle of the axis, up to rounding.</summary>
    public bool IsSymmetric(double[] x) => IsSymmetric(x, Nodes[0] + Nodes[^1]);

    /// <summary>Whether each point and its counterpart from the other end have the given sum, up to rounding.</summary>
    public bool IsSymmetric(double[] x, double sum)
    {
        for (int i = 0; i < (x.Length + 1) / 2; i++)
        {
            if (Math.Abs(x[i] + x[^(i + 1)] - sum) > PointSlack * Width)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The narrowest and the widest cell. An axis of one node has none, and gives 0.</summary>
    public (int Finest, int Widest) ExtremeCells()
    {
        int finest = 0;
        int widest = 0;
        for (int cell = 1; cell < Breaks.Length - 1; cell++)
        {
            finest = Gap(cell) < Gap(finest) ? cell : finest;
            widest = Gap(cell) > Gap(widest) ? cell : widest;
        }

        return (finest, widest);
    }

    /// <summary>Whether Gaussians are wide enough not to sag in any cell.</summary>
    public bool IsSpannedBy(double epsilon) => epsilon == 0 || epsilon * Gap(ExtremeCells().Widest) <= Narrow;

    /// <summary>The width of a cell; zero on an axis of one node.</summary>
    public double Gap(int cell) => Breaks[Math.Min(cell + 1, Breaks.Length - 1)] - Breaks[cell];

    /// <summary>The index of the nearest of some rising nodes.</summary>
    public static int Nearest(ReadOnlySpan<double> nodes, double x)
    {
        int below = CellAt(nodes, x);
        return below == nodes.Length - 1 || x - nodes[below] < nodes[below + 1] - x ? below : below + 1;
    }

    /// <summary>
    /// The cell between some rising nodes that holds x, or the end cell that x lies beyond. Zero if there is none.
    /// </summary>
    public static int CellAt(ReadOnlySpan<double> nodes, double x)
    {
        int low = 0;
        int high = nodes.Length - 1;
        while (high - low > 1)
        {
            int middle = (low + high) >>> 1;
            if (nodes[middle] <= x)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    private bool HasEqualSteps(double size)
    {
        double step = MeanGap;
        double slack = Math.Clamp(CoordinateRounding * size, LeastSlack * step, MostSlack * step);
        slack = Math.Max(slack, CoordinateRounding * Width);
        for (int k = 1; k < Nodes.Length - 1; k++)
        {
            if (Math.Abs(Nodes[k] - Nodes[0] - (k * step)) > slack)
            {
                return false;
            }
        }

        return true;
    }
}
