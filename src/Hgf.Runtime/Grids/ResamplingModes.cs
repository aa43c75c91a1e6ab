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

        // Axes that are alike share their matrices.
        bool AreAlike(int a, int b) => weights[a].Basis == weights[b].Basis
            && from.Axes[a].Nodes.SequenceEqual(from.Axes[b].Nodes) && points[a].SequenceEqual(points[b]);
        int[] first = [.. weights.Select((_, axis) => Enumerable.Range(0, axis + 1).First(other => AreAlike(other, axis)))];
        var wholes = new ModeMatrix?[weights.Length];
        ModeMatrix Whole(int axis) =>
            wholes[first[axis]] ??= weights[axis].Matrix(points[axis], 0, execution).WithColumns(nodeCounts[axis]);

        // A recentring that was declined is remembered too: trying it costs as much as building it.
        var recentrings = new Dictionary<int, Recentring?>();
        Recentring? Recentred(int axis) => recentrings.TryGetValue(first[axis], out Recentring? known)
            ? known
            : recentrings[first[axis]] = Recentring.TryCreate(weights[axis], points[axis], options, execution);

        ModeMatrix?[] settled = [.. weights.Select((axis, i) => Recentring.Applies(axis, points[i], options) ? null : Whole(i))];
        int chosen = RecentringChoice.Cheapest(nodeCounts, Array.ConvertAll(points, axis => axis.Length), settled);
        var moves = new ModeMatrix?[weights.Length];
        var modes = new ModeMatrix[weights.Length];
        for (int axis = 0; axis < modes.Length; axis++)
        {
            Recentring? steps = (chosen & (1 << axis)) == 0 ? null : Recentred(axis);
            moves[axis] = axis == modes.Length - 1 ? steps?.FoldedMove() : steps?.Move;
            modes[axis] = steps?.Expand ?? Whole(axis);
        }

        return moves.All(move => move is null)
            ? new(null, modes, false)
            : new([.. moves.Select((move, axis) => move ?? ModeMatrix.Identity(nodeCounts[axis]))], modes, moves[^1] is not null);
    }
}
