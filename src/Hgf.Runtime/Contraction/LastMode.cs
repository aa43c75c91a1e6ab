using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hgf.Contraction;

/// <summary>The last mode. The lines of the data are A, and its weights are B.</summary>
internal sealed unsafe class LastMode<T> : PackedMode<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The lines in a block are a multiple of this many: whole tiles of four, six or eight.</summary>
    private const int LineUnit = 24;

    /// <summary>What a block's folded and prefetched lines take. On Zen 5, 8 to 32 KB do alike.</summary>
    private const int BlockBytes = 16 << 10;

    private readonly nint _ahead;
    private readonly bool _prefetchesInput;

    /// <summary>How many panels, from the first on, have the size that suits the <see cref="BandKernels"/>.</summary>
    private readonly int _bandPanels;

    /// <summary>The lines that all panels are applied to before the next ones.</summary>
    private readonly int _blockLines;

    /// <summary>The length of a folded line, if this mode must fold its own. Otherwise zero.</summary>
    private readonly int _foldedLength;

    /// <param name="mode">The mode.</param>
    /// <param name="ahead">How far ahead the band kernels prefetch the output. Unless zero, the tiles prefetch too.</param>
    /// <param name="readsMemory">Whether its input comes from beyond the caches.</param>
    public LastMode(ModeStructure mode, nint ahead, bool readsMemory)
        : base(mode, Cut(mode), alignsSteps: true)
    {
        _ahead = ahead;

        // On Zen 5, lines of 50 gained a quarter by it, and lines of 2,000 lost 4%.
        _prefetchesInput = readsMemory && !mode.IsNarrow && Nodes <= BlockedProduct<T>.MaxShallowDepth;
        _bandPanels = mode.IsNarrow && Panels.All(IsForBandKernel) ? Points / BandPoints : 0;
        for (int i = 0; i < _bandPanels; i++)
        {
            Panels[i] = WithoutCorners(Panels[i]);
        }

        _foldedLength = IsMirrored && !mode.IsFolded ? LineFold<T>.Length(Nodes) : 0;
        long lineBytes = (_foldedLength + (_prefetchesInput ? Nodes : 0) + (ahead == 0 ? 0L : Points)) * sizeof(T);
        _blockLines = StripPoints(mode) < Math.Min(Points, MostPoints(mode)) ? BlockedProduct<T>.StripRows
            : lineBytes > 0 ? (int)Math.Max(1, BlockBytes / lineBytes / LineUnit) * LineUnit
            : int.MaxValue;
    }

    /// <summary>The working memory for a block of folded lines.</summary>
    public long ScratchLength => (long)_blockLines * _foldedLength;

    private static int BandPoints => BandKernels.Vectors * TileFamily<T>.WidestLanes;

    /// <summary>Applies some panels to contiguous lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(int start, int count, in Slices<T> lines, T* scratch)
    {
        int inBand = Math.Clamp(_bandPanels - start, 0, count);
        if (inBand > 0)
        {
            BandKernels.Multiply(KernelInfo.VectorBits, Panels.AsSpan(start, inBand), Weights(Panels[0]), lines, _ahead);
        }

        // The output is prefetched in order, one block ahead of the tiles.
        T* cursor = lines.Output + (Math.Min(_blockLines, lines.Count) * lines.OutputStride);
        for (long top = 0; top < lines.Count; top += _blockLines)
        {
            Slices<T> block = lines.Take((int)top, _blockLines);
            if (_prefetchesInput)
            {
                nint length = block.Count * block.InputStride;
                Aligned<T>.Prefetch(block.Input + length, length);
            }

            if (_foldedLength > 0)
            {
                LineFold<T>.Run(new(block.Count, block.Input, block.InputStride, scratch, _foldedLength), Nodes);
                block = new(block.Count, scratch, _foldedLength, block.Output, block.OutputStride);
            }

            for (int i = start + inBand; i < start + count; i++)
            {
                Multiply(Panels[i], block, _ahead == 0 ? null : &cursor);
            }
        }
    }

    private static int MostPoints(ModeStructure mode) => (mode.IsMirrored ? 4 : 2) * Tuning.PanelOutputs;

    /// <summary>If the weights are deep, the points in a strip of them that fits the first-level cache.</summary>
    private static int StripPoints(ModeStructure mode)
    {
        int depth = (int)(mode.Weights / mode.Matrix.Rows);
        int strip = depth <= BlockedProduct<T>.MaxShallowDepth ? 0
            : mode.IsMirrored ? BlockedProduct<T>.StripWidth(TileForm.MirroredColumns, (mode.Matrix.Columns + 1) / 2)
            : BlockedProduct<T>.StripWidth(TileForm.Plain, depth);
        return strip > 0 ? strip : int.MaxValue;
    }

    private static Panel[] Cut(ModeStructure mode)
    {
        int points = Math.Min(StripPoints(mode), MostPoints(mode));
        if (mode.IsMirrored)
        {
            // A vector takes two lanes for each point, and none may reach past the end of the axis.
            int pointsInVector = Math.Min(TileFamily<T>.WidestLanes / 2, 1 << int.Log2(mode.Matrix.Rows));
            return Panel.Mirrored(mode.Matrix, points / 2, pointsInVector);
        }

        return (mode.IsNarrow ? Panel.OfOneSize(mode.Matrix, BandPoints) : null)
            ?? Panel.Banded(mode.Matrix, points, TileFamily<T>.WidestLanes);
    }

    private bool IsForBandKernel(Panel panel) => panel.Count == Math.Min(BandPoints, Points - panel.Start) && !panel.HasBorder;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(in Panel panel, in Slices<T> lines, T** cursor)
    {
        T* output = lines.Output + panel.Start;
        if (IsIdentity)
        {
            BlockedProduct<T>.Copy(
                lines.Input + panel.Start, lines.InputStride, 1, lines.Count, panel.Count, output, lines.OutputStride);
            return;
        }

        var product = new KernelOperands<T>
        {
            Form = IsMirrored ? TileForm.MirroredColumns : TileForm.Plain,
            IsScaled = IsScaled,
            Rows = lines.Count,
            Columns = Breadth(panel),
            Depth = IsMirrored ? Pairs : panel.Depth,
            A = lines.Input + panel.First,
            ARow = lines.InputStride,
            AStep = IsMirrored ? 2 : 1,
            B = Weights(panel),
            BStep = panel.Step,
            C = output,
            CRow = lines.OutputStride,
            Mirror = lines.Output + (Points - 1 - panel.Start),
            Cursor = cursor,
        };
        if (IsMirrored)
        {
            TileFamily<T>.Fitting(product.Form, product.Columns).Cover(product);
            return;
        }

        BlockedProduct<T>.Run(product, null);
        if (panel.HasBorder)
        {
            product.A = lines.Input;
            product.B += panel.Depth * product.BStep;
            product.Update = Update.Add;
            product.Depth = 2;
            product.AStep = Nodes - 1;
            product.Cursor = null;
            BlockedProduct<T>.Run(product, null);
        }
    }

    /// <summary>A band leaves two corners of a packed panel empty. Marks them, so that the band kernel skips them.</summary>
    private Panel WithoutCorners(in Panel panel)
    {
        int lanes = TileFamily<T>.WidestLanes;
        var weights = new ReadOnlySpan<T>(Weights(panel), panel.Depth * BandPoints);
        int lead = 0;
        while (lead < panel.Depth && IsZero(weights.Slice((lead * BandPoints) + lanes, lanes)))
        {
            lead++;
        }

        int end = panel.Depth;
        while (end > lead && IsZero(weights.Slice((end - 1) * BandPoints, lanes)))
        {
            end--;
        }

        return panel with { Lead = lead, Trail = panel.Depth - end };

        static bool IsZero(ReadOnlySpan<T> vector) => !vector.ContainsAnyExcept(T.Zero);
    }
}
