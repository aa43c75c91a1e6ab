using Hgf.Axes;
using Hgf.Contraction;

namespace Hgf.Grids;

/// <summary>The matrices that carry values from a grid's nodes to another grid's points, in one step or in two.</summary>
/// <param name="Moves">The first steps of the axes that have a <see cref="Recentring"/>. Null if none has.</param>
/// <param name="Modes">The matrices that end at the points.</param>
/// <param name="IsFolded">Whether the first step leaves the last axis folded.</param>
internal sealed record ResamplingModes(ModeMatrix[]? Moves, ModeMatrix[] Modes, bool IsFolded)
{
    public static ResamplingModes Create(
        TensorGrid from, CardinalWeights[] weights, double[][] points, InterpolationOptions options, ExecutionOptions execution)
    {
        int[] nodeCounts = [.. from.Axes.Select(axis => axis.Count)];
        ModeMatrix Whole(int axis) => weights[axis].Matrix(points[axis], 0, execution).WithColumns(nodeCounts[axis]);

        ModeMatrix?[] settled = [.. weights.Select((axis, i) => Recentring.Applies(axis, points[i], options) ? null : Whole(i))];
        int chosen = RecentringChoice.Cheapest(nodeCounts, Array.ConvertAll(points, axis => axis.Length), settled);
        var moves = new ModeMatrix?[weights.Length];
        var modes = new ModeMatrix[weights.Length];
        for (int axis = 0; axis < modes.Length; axis++)
        {
            bool isChosen = (chosen & (1 << axis)) != 0;
            Recentring? steps = isChosen ? Recentring.TryCreate(weights[axis], points[axis], options, execution) : null;
            moves[axis] = axis == modes.Length - 1 ? steps?.FoldedMove() : steps?.Move;
            modes[axis] = steps?.Expand ?? settled[axis] ?? Whole(axis);
        }

        return moves.All(move => move is null)
            ? new(null, modes, false)
            : new([.. moves.Select((move, axis) => move ?? ModeMatrix.Identity(nodeCounts[axis]))], modes, moves[^1] is not null);
    }
}
