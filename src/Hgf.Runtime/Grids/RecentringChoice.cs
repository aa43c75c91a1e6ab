using Hgf.Axes;
using Hgf.Contraction;

namespace Hgf.Grids;

/// <summary>Which axes gain by a <see cref="Recentring"/>, judged from their sizes before their weights are built.</summary>
/// <remarks>The costs are in flops, fitted to timings of the benchmark's shifted shapes on one and two Zen 5 cores.</remarks>
internal static class RecentringChoice
{
    /// <summary>A mirrored mode takes this share of a plain sum's time, and so many more terms' time for each result.</summary>
    private const double MirroredShare = 0.58, UnfoldingTerms = 2.3;

    /// <summary>Handing a moved value to the second step, which may run on other cores.</summary>
    private const double HandingFlops = 30;

    /// <summary>Starting a first step, however small.</summary>
    private const double StartingFlops = 4e4;

    /// <summary>The cheapest set of axes to recentre, as a bit for each.</summary>
    /// <param name="nodes">The node count of each axis.</param>
    /// <param name="points">Its point count.</param>
    /// <param name="settled">The matrix of each axis that cannot be recentred, and null for the others.</param>
    public static int Cheapest(int[] nodes, int[] points, ModeMatrix?[] settled)
    {
        int open = Enumerable.Range(0, nodes.Length).Sum(axis => settled[axis] is null ? 1 << axis : 0);
        if (open == 0)
        {
            return 0;
        }

        ModeStructure[] OfEachAxis(Func<int, ModeStructure> create) => [.. Enumerable.Range(0, nodes.Length).Select(create)];
        ModeStructure[] plain = OfEachAxis(axis =>
            settled[axis] is { } matrix ? ModeStructure.Of(matrix) : Sized(points[axis], nodes[axis], nodes[axis]));
        ModeStructure[] mirrored = OfEachAxis(axis =>
            Sized(points[axis], nodes[axis], (MirroredShare * nodes[axis]) + UnfoldingTerms));
        ModeStructure[] moves = OfEachAxis(axis => Sized(nodes[axis], nodes[axis], nodes[axis]));
        double overhead = StartingFlops + (HandingFlops * nodes.Aggregate(1.0, (values, count) => values * count));

        double Cost(int chosen)
        {
            bool Has(int axis) => (chosen & (1 << axis)) != 0;
            double second = Flops(OfEachAxis(axis => Has(axis) ? mirrored[axis] : plain[axis]));
            return chosen == 0
                ? second
                : second + overhead + Flops(OfEachAxis(axis => moves[axis] with { IsIdentity = !Has(axis) }));
        }

        return Enumerable.Range(0, open + 1).Where(chosen => (chosen & ~open) == 0).MinBy(Cost);
    }

    /// <summary>A mode without weights, which costs as much as one with so many terms in each sum.</summary>
    private static ModeStructure Sized(int points, int nodes, double terms) =>
        new(new(nodes, new ModeRow[points]), (long)(points * terms), IsIdentity: false, IsMirrored: false);

    private static double Flops(ModeStructure[] modes) =>
        ModeOrder.Choose(modes, TileFamily<double>.WidestLanes, sizeof(double))[0].Flops;
}
