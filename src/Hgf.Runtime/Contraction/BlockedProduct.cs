using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hgf.Contraction;

/// <summary>Runs a product of any size on one thread, in blocks that fit the caches.</summary>
internal static unsafe class BlockedProduct<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Below this many rows, B is used too few times to repay copying it. On Zen 5, 16 lost 8% on resampling.</summary>
    private const int MinPackedRows = 48;

    /// <summary>Up to this depth, a block of B that fits the first-level cache is still several tiles wide.</summary>
    public const int MaxShallowDepth = 64;

    /// <summary>The rows of A that one strip of B is taken down. On LU, 48 and 192 were no faster.</summary>
    public const int StripRows = 96;

    /// <summary>Those rows are cut at multiples of this many: whole tiles of four or six.</summary>
    private const int RowUnit = 12;

    /// <summary>Blocks are cut at multiples of this many columns: whole tiles of three or four vectors.</summary>
    private static int ColumnUnit => 12 * Math.Max(2, TileFamily<T>.WidestLanes);

    /// <summary>The elements of working memory that a product needs when <see cref="IsSmall"/> is false.</summary>
    public static int ScratchLength => (Tuning.BlockBytes / sizeof(T)) + (Tuning.MaxMirroredDepth * 2 * Aligned<T>.Line);

    /// <summary>Whether B stays in the first-level cache as it is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsSmall(int depth, int columns) =>
        depth <= Tuning.DepthBlock && (long)depth * columns * sizeof(T) <= Tuning.GroupBytes;

    /// <summary>The columns, in whole tiles, of a strip of B that stays in the first-level cache. Zero if none does.</summary>
    public static int StripWidth(TileForm form, int depth)
    {
        int tile = KernelInfo.VectorBits == 0 ? int.MaxValue : TileFamily<T>.Fitting(form, int.MaxValue).TileColumns;
        int terms = form == TileForm.Plain ? Math.Min(depth, Tuning.DepthBlock) : depth;
        return Tuning.GroupBytes / sizeof(T) / terms / tile * tile;
    }

    /// <summary>Computes a product. Without <paramref name="scratch"/>, B is used where it lies.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run(in KernelOperands<T> product, T* scratch)
    {
        if (KernelInfo.VectorBits > 0 && IsSmall(product.Depth, product.Columns))
        {
            RunBlock(product);
        }
        else
        {
            RunSlices(product, scratch);
        }
    }

    /// <summary>Computes one product, with no repeats, whose B has the given stride between columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RunBlocks(in KernelOperands<T> product, nint bColumn, T* scratch)
    {
        int depth = product.Form == TileForm.Plain ? EvenPart(product.Depth, Tuning.DepthBlock, 1) : product.Depth;
        bool pack = bColumn != 1 || (scratch != null && product.Rows >= MinPackedRows && Scatters(product));
        int bytes = pack || product.Depth > MaxShallowDepth || scratch == null ? Tuning.BlockBytes : Tuning.GroupBytes;
        int width = EvenPart(product.Columns, Math.Max(1, bytes / sizeof(T) / depth / ColumnUnit) * ColumnUnit, ColumnUnit);
        int strip = pack ? Math.Min(StripWidth(product.Form, depth), width) : 0;
        KernelOperands<T> block = product;
        for (int j = 0; j < product.Columns; j += block.Columns)
        {
            block.Columns = Math.Min(width, product.Columns - j);
            block.C = product.C + j;
            block.Mirror = product.Mirror + j;
            for (int k = 0; k < product.Depth; k += block.Depth)
            {
                block.Depth = Math.Min(depth, product.Depth - k);
                block.Update = k > 0 && product.Update == Update.Set ? Update.Add : product.Update;
                block.A = product.A + (k * product.AStep);
                block.B = product.B + (k * product.BStep) + (j * bColumn);
                if (strip > 0)
                {
                    RunStrips(block, bColumn, strip, scratch);
                    continue;
                }

                if (pack)
                {
                    block.BStep = Aligned<T>.Stride(block.Columns);
                    Copy(block.B, product.BStep, bColumn, block.Depth, block.Columns, scratch, block.BStep);
                    block.B = scratch;
                }

                RunBlock(block);
            }
        }
    }

    /// <summary>Copies a matrix with any strides into one with contiguous rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Copy(T* source, nint rowStride, nint columnStride, int rows, int columns, T* target, nint targetStride)
    {
        if (columnStride == 1)
        {
            for (nint i = 0; i < rows; i++)
            {
                Aligned<T>.Copy(source + (i * rowStride), target + (i * targetStride), columns);
            }

            return;
        }

        // Four columns at a time, so that a transposed source is read as four streams.
        nint j = 0;
        for (; j + 4 <= columns; j += 4)
        {
            T* from = source + (j * columnStride), to = target + j;
            for (int i = 0; i < rows; i++, from += rowStride, to += targetStride)
            {
                to[0] = from[0];
                to[1] = from[columnStride];
                to[2] = from[2 * columnStride];
                to[3] = from[3 * columnStride];
            }
        }

        for (; j < columns; j++)
        {
            for (nint i = 0; i < rows; i++)
            {
                target[(i * targetStride) + j] = source[(i * rowStride) + (j * columnStride)];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RunSlices(in KernelOperands<T> product, T* scratch)
    {
        KernelOperands<T> slice = product with { Repeats = 0 };
        for (nint i = 0; i <= product.Repeats; i++)
        {
            if (IsSmall(product.Depth, product.Columns))
            {
                RunBlock(slice);
            }
            else
            {
                RunBlocks(slice, 1, scratch);
            }

            slice.B += product.BSlice;
            slice.C += product.CSlice;
            slice.Mirror += product.CSlice;
        }
    }

    /// <summary>Packs a block of B strip by strip, and takes each strip down some rows of A that stay in cache too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void RunStrips(in KernelOperands<T> block, nint bColumn, int strip, T* scratch)
    {
        (int whole, int rest) = Math.DivRem(block.Columns, strip);

        // B is read in the order in which it lies in memory.
        int rows = bColumn == 1 ? 1 : block.Depth;
        for (int k = 0; k < block.Depth; k += rows)
        {
            for (int left = 0; left < block.Columns; left += strip)
            {
                T* source = block.B + (k * block.BStep) + (left * bColumn), target = scratch + (left * block.Depth) + (k * strip);
                Copy(source, block.BStep, bColumn, rows, Math.Min(strip, block.Columns - left), target, strip);
            }
        }

        KernelOperands<T> part = block with { BStep = strip, BSlice = strip * block.Depth, CSlice = strip };
        int height = block.Form == TileForm.Plain ? EvenPart(block.Rows, StripRows, RowUnit) : block.Rows;
        for (int top = 0; top < block.Rows; top += height)
        {
            part.Rows = Math.Min(height, block.Rows - top);
            part.A = block.A + (top * block.ARow);
            part.C = block.C + (top * block.CRow);
            if (whole > 0)
            {
                RunBlock(part with { B = scratch, Columns = strip, Repeats = whole - 1 });
            }

            if (rest > 0)
            {
                int left = whole * strip;
                T* last = scratch + (left * block.Depth);
                RunBlock(part with { B = last, C = part.C + left, Mirror = part.Mirror + left, Columns = rest });
            }
        }
    }

    /// <summary>Whether the rows of B lie so far apart that the kernels would wait for them.</summary>
    private static bool Scatters(in KernelOperands<T> product) =>
        product.Depth * product.BStep * sizeof(T) > Tuning.BlockBytes
            || (product.Depth > 8 && product.BStep * sizeof(T) % 1024 == 0);

    /// <summary>The size, a multiple of the unit, of the fewest equal parts no larger than the limit.</summary>
    private static int EvenPart(int extent, int limit, int unit)
    {
        int parts = ((extent - 1) / limit) + 1;
        return (((extent - 1) / parts / unit) + 1) * unit;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RunBlock(in KernelOperands<T> block)
    {
        if (KernelInfo.VectorBits == 0 && block.Form == TileForm.Plain)
        {
            PortableKernels<T>.ScaledAdds(block);
        }
        else
        {
            TileFamily<T>.Fitting(block.Form, block.Columns).Cover(block);
        }
    }
}
