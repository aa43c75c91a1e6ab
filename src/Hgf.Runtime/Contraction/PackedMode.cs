using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hgf.Contraction;

/// <summary>A mode's weights in the order in which the kernels read them: panel by panel, then step by step.</summary>
internal abstract unsafe class PackedMode<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] _storage;

    /// <param name="mode">The mode.</param>
    /// <param name="panels">Its panels, which are given their places here.</param>
    /// <param name="alignsSteps">Whether the weights are loaded as vectors, so that each step should start a cache line.</param>
    protected PackedMode(ModeStructure mode, Panel[] panels, bool alignsSteps)
    {
        Nodes = mode.Matrix.Columns;
        Points = mode.Matrix.Rows;
        IsIdentity = mode.IsIdentity;
        IsMirrored = mode.IsMirrored;
        IsScaled = mode.Matrix.Scales is not null;
        Panels = panels;

        long length = 0;
        foreach (ref Panel panel in panels.AsSpan())
        {
            int breadth = Breadth(panel);
            int step = alignsSteps && breadth > Aligned<T>.Line ? (int)Aligned<T>.Stride(breadth) : breadth;
            panel = panel with { Offset = length, Step = step };
            int steps = IsMirrored ? Pairs + (IsScaled ? 1 : 0) : panel.Depth + (panel.HasBorder ? 2 : 0);
            length += IsIdentity ? 0 : Aligned<T>.RoundUp((long)steps * step);
        }

        _storage = GC.AllocateArray<T>(Require.ArrayLength(length + Aligned<T>.Line, "Use fewer points.", "modes"), pinned: true);
        for (int i = 0; i < panels.Length && !IsIdentity; i++)
        {
            Pack(mode.Matrix, panels[i]);
        }
    }

    public Panel[] Panels { get; }

    protected int Nodes { get; }

    protected int Points { get; }

    /// <summary>The steps of a mirrored sum: each takes a node and its mirror image.</summary>
    protected int Pairs => (Nodes + 1) >> 1;

    protected bool IsIdentity { get; }

    protected bool IsMirrored { get; }

    protected bool IsScaled { get; }

    /// <summary>The weights in one step of a panel. A mirrored point has an even and an odd one.</summary>
    protected int Breadth(in Panel panel) => IsMirrored ? 2 * panel.Count : panel.Count;

    protected T* Weights(in Panel panel) =>
        Aligned<T>.Start((T*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_storage))) + panel.Offset;

    // A subnormal weight would slow every product with it, and is far below the rounding of the sum.
    private static T Convert(double weight) => T.CreateTruncating(weight) is var value && T.IsSubnormal(value) ? T.Zero : value;

    private static void PackPlain(in ModeRow row, in Panel panel, T* weights)
    {
        nint step = panel.Step;
        ReadOnlySpan<double> run = row.Run.Span;
        for (int k = 0; k < run.Length; k++)
        {
            weights[(row.First - panel.First + k) * step] = Convert(run[k]);
        }

        // Without a border, either the panel spans the whole axis or these two are zero.
        weights[(panel.HasBorder ? panel.Depth : 0) * step] += Convert(row.Head);
        weights[(panel.HasBorder ? panel.Depth + 1 : panel.Depth - 1) * step] += Convert(row.Tail);
    }

    private void Pack(ModeMatrix matrix, in Panel panel)
    {
        for (int i = 0; i < panel.Count; i++)
        {
            if (IsMirrored)
            {
                PackMirrored(matrix, panel.Start + i, Weights(panel) + (2 * i), panel.Step);
            }
            else
            {
                PackPlain(matrix[panel.Start + i], panel, Weights(panel) + i);
            }
        }
    }

    private void PackMirrored(ModeMatrix matrix, int point, T* weights, nint step)
    {
        ModeRow row = matrix[point];
        ReadOnlySpan<double> run = row.Run.Span;
        for (int k = 0, back = Nodes - 1; k <= back; k++, back--, weights += step)
        {
            // The kernel adds the middle node to itself, so its weight is halved once more.
            double front = ModeStructure.At(run, row.First, k) / 2, rear = ModeStructure.At(run, row.First, back) / 2;
            weights[0] = Convert(k == back ? front : front + rear);
            weights[1] = Convert(front - rear);
        }

        if (matrix.Scales is { } scales)
        {
            weights[0] = Convert(scales[point]);
            weights[1] = Convert(scales[Points - 1 - point]);
        }
    }
}
