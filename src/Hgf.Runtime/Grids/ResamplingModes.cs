using Hgf.Axes;
using Hgf.Contraction;

namespace Hgf.Grids;

/// <summary>The matrices that carry values from a grid's nodes to another grid's points, in one step or in two.</summary>
/// <param name="Moves">The first steps of the axes that have a <see cref="Recentring"/>. Null if none has.</param>
/// <param name="Modes">The matrices that end at the points.</param>
/// <param name="IsFolded">Whether the first step leaves the last axis folded.</param>
internal sealed record ResamplingModes(ModeMatrix[]? Moves, ModeMatrix[] Modes, bool IsFolded)
{
    // Costs in multiply-adds, fitted to timings of the benchmark's shifted shapes on one and two Zen 5 cores.

    /// <summary>A mirrored mode saves this share of each sum, but spends more on each result.</summary>
    private const double MirroredSaving = 0.42, UnfoldingCost = 2.3;

    /// <summary>Storing a moved value.</summary>
    private const double StoringCost = 4;

    /// <summary>Handing a moved value to the second step, which may run on other cores.</summary>
    private const double HandingCost = 20;

    /// <summary>Starting a first step, however small.</summary>
    private const double StartingCost = 2e4;

    public static ResamplingModes Create(
        TensorGrid from, CardinalWeights[] weights, double[][] points, InterpolationOptions options, ExecutionOptions execution)
    {
        int[] nodeCounts = [.. from.Axes.Select(axis => axis.Count)];
        int[] pointCounts = Array.ConvertAll(points, axis => axis.Length);
        double[] gains = [.. nodeCounts.Select((_, axis) => Gain(nodeCounts, pointCounts, axis))];
        bool isWorthAStep = gains.Where(gain => gain > 0).Sum() > StartingCost + (HandingCost * from.Count);

        var moves = new ModeMatrix?[weights.Length];
        var modes = new ModeMatrix[weights.Length];
        for (int axis = 0; axis < modes.Length; axis++)
        {
            Recentring? steps = isWorthAStep && gains[axis] > 0
                ? Recentring.TryCreate(weights[axis], points[axis], options, execution)
                : null;
            moves[axis] = axis == modes.Length - 1 ? steps?.FoldedMove() : steps?.Move;
            modes[axis] = steps?.Expand ?? weights[axis].Matrix(points[axis], 0, execution).WithColumns(nodeCounts[axis]);
        }

        return moves.All(move => move is null)
            ? new(null, modes, false)
            : new([.. moves.Select((move, axis) => move ?? ModeMatrix.Identity(nodeCounts[axis]))], modes, moves[^1] is not null);
    }

    /// <summary>What recentring an axis saves, if the axes that grow go first to last, after those that shrink.</summary>
    private static double Gain(int[] nodes, int[] points, int axis)
    {
        double values = 1;
        double results = 1;
        for (int other = 0; other < nodes.Length; other++)
        {
            values *= nodes[other];
            results *= other <= axis ? points[other] : Math.Min(nodes[other], points[other]);
        }

        return (results * ((MirroredSaving * nodes[axis]) - UnfoldingCost)) - (values * (nodes[axis] + StoringCost));
    }
}
