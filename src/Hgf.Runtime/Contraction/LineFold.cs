using System.Numerics;

namespace Hgf.Contraction;

/// <summary>
/// Folds lines for a mirrored last mode, into x[k] + x[k'] and x[k] - x[k'] by turns, for k ≤ k' = nodes - 1 - k. That commutes
/// with the other modes, so it may be done while the tensor is smallest.
/// </summary>
internal static unsafe class LineFold<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The elements that one task folds: about 20 µs.</summary>
    private const int TaskLength = 1 << 16;

    /// <summary>The length of a folded line. A middle node pairs with itself.</summary>
    public static int Length(int nodes) => (nodes + 1) & ~1;

    public static void Run(in Slices<T> lines, int nodes)
    {
        int lanes = Math.Min(TileFamily<T>.WidestLanes, 1 << int.Log2(Length(nodes)));
        FoldKernels.Fold(8 * sizeof(T) * lanes, lines, nodes);
    }

    /// <summary>The same, shared among threads if there are many lines.</summary>
    public static void Run(in Slices<T> lines, int nodes, in ExecutionOptions execution)
    {
        int parts = lines.Count * nodes / TaskLength;
        if (parts < 2)
        {
            Run(lines, nodes);
            return;
        }

        var job = (Lines: lines, Nodes: nodes, Parts: parts);
        Workers.For(parts, execution with { Progress = null }, job, ReadOnlySpan<T>.Empty, [], static (job, part, _, _) =>
        {
            (int start, int count) = Workers.Share(job.Lines.Count, job.Parts, part);
            Run(job.Lines.Take(start, count), job.Nodes);
        });
    }
}
