using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hgf.Contraction;

/// <summary>A mode other than the last. Its weights are A, and the rows of the data are B.</summary>
/// <param name="mode">The mode.</param>
/// <param name="panelOutputs">The most points in a panel.</param>
/// <param name="ahead">How far ahead to prefetch the output, or zero.</param>
internal sealed unsafe class LeadingMode<T>(ModeStructure mode, int panelOutputs, nint ahead)
    : PackedMode<T>(mode, Cut(mode, panelOutputs), alignsSteps: false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The part of each row that is worked on in place at a time. On Zen 5, 4 times as much lost 10%.</summary>
    private const int InPlaceBytes = 768;

    /// <summary>How far ahead a mode that works in place prefetches: two blocks.</summary>
    public static int AheadInPlace => 2 * InPlaceColumns;

    /// <summary>The working memory of <see cref="MultiplyInPlace"/>.</summary>
    public int ScratchLengthInPlace => Nodes * InPlaceColumns;

    private static int InPlaceColumns => InPlaceBytes / sizeof(T);

    /// <summary>
    /// Applies a panel to slices whose nodes are rows of <paramref name="columns"/> elements. The outputs point at the
    /// panel's first row, and its mirror image lies <paramref name="mirrorRow"/> rows further on.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(
        in Panel panel, in Slices<T> slices, nint inputRow, nint outputRow, int mirrorRow, int columns, T* scratch)
    {
        if (IsIdentity)
        {
            for (int i = 0; i < slices.Count; i++)
            {
                T* rows = slices.Input + (i * slices.InputStride) + (panel.Start * inputRow);
                T* copies = slices.Output + (i * slices.OutputStride);
                BlockedProduct<T>.Copy(rows, inputRow, 1, panel.Count, columns, copies, outputRow);
            }

            return;
        }

        var product = new KernelOperands<T>
        {
            Form = IsMirrored ? TileForm.MirroredRows : TileForm.Plain,
            IsScaled = IsScaled,
            Rows = panel.Count,
            Columns = columns,
            Depth = panel.Depth,
            A = Weights(panel),
            ARow = 1,
            AStep = panel.Step,
            B = slices.Input + (panel.First * inputRow),
            BStep = inputRow,
            C = slices.Output,
            CRow = outputRow,
            Mirror = slices.Output + (mirrorRow * outputRow),
            Repeats = slices.Count - 1,
            BSlice = slices.InputStride,
            CSlice = slices.OutputStride,
            Ahead = ahead,
        };
        BlockedProduct<T>.Run(product, scratch);
        if (panel.HasBorder)
        {
            product.A += panel.Depth * product.AStep;
            product.B = slices.Input;
            product.Update = Update.Add;
            product.Depth = 2;
            product.BStep = (Nodes - 1) * inputRow;
            BlockedProduct<T>.Run(product, null);
        }
    }

    /// <summary>
    /// Replaces a row for each node by a row for each point. Each block of columns is copied first, which also brings into
    /// cache the lines that its results go to.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyInPlace(T* rows, nint row, int columns, T* scratch)
    {
        for (nint left = 0; left < columns; left += InPlaceColumns)
        {
            int width = (int)Math.Min(InPlaceColumns, columns - left);
            BlockedProduct<T>.Copy(rows + left, row, 1, Nodes, width, scratch, InPlaceColumns);
            foreach (ref readonly Panel panel in Panels.AsSpan())
            {
                Slices<T> block = new(1, scratch, 0, rows + (panel.Start * row) + left, 0);
                Multiply(panel, block, InPlaceColumns, row, Points - 1 - (2 * panel.Start), width, null);
            }
        }
    }

    private static Panel[] Cut(ModeStructure mode, int outputs) => mode.IsMirrored
        ? Panel.Mirrored(mode.Matrix, (outputs + 1) / 2, unit: 1)
        : Panel.Banded(mode.Matrix, mode.IsNarrow ? Math.Min(outputs, Panel.NarrowOutputs) : outputs, unit: 1);
}
