using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hgf.Contraction;

/// <summary>A generated kernel. It covers rows top to bottom and columns left to right with tiles of its one size.</summary>
internal readonly unsafe struct TileKernel<T>(delegate*<in KernelOperands<T>, nint, nint, nint, nint, void> run)
    where T : unmanaged
{
    public readonly delegate*<in KernelOperands<T>, nint, nint, nint, nint, void> Run = run;
}

/// <summary>The generated kernels of one form and vector width, by vectors and then by rows.</summary>
/// <param name="lanes">The elements in a vector.</param>
/// <param name="width">The vectors of the tiles that a large product is cut into. Wider ones serve small products.</param>
/// <param name="kernels">The kernels.</param>
internal sealed unsafe class TileFamily<T>(int lanes, int width, TileKernel<T>[][] kernels)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly TileFamily<T>?[] s_families = new TileFamily<T>?[3 * 5];
    private static readonly TileFamily<T>?[] s_masked = new TileFamily<T>?[2];

    private readonly int _laneShift = BitOperations.Log2((uint)lanes);

    /// <summary>The elements in the widest vector in use.</summary>
    public static int WidestLanes
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Math.Max(1, KernelInfo.VectorBits / (8 * sizeof(T)));
    }

    public int Lanes => lanes;

    /// <summary>The columns of the tiles that a large product is cut into.</summary>
    public int TileColumns => lanes * width;

    /// <summary>The family with the widest vectors that fit into the columns.</summary>
    /// <remarks>With AVX-512, one masked vector takes the place of two narrow ones.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TileFamily<T> Fitting(TileForm form, int columns)
    {
        bool fitsNoVector = columns < WidestLanes && !BitOperations.IsPow2(columns);
        if (KernelInfo.VectorBits == 512 && fitsNoVector && form != TileForm.MirroredColumns)
        {
            return s_masked[(int)form] ??= Create(form, KernelInfo.VectorBits, isMasked: true);
        }

        int bits = (8 * sizeof(T)) << BitOperations.Log2((uint)Math.Min(columns, WidestLanes));
        return s_families[(5 * (int)form) + (bits >> 7)] ??= Create(form, bits < 128 ? 0 : bits);
    }

    public static TileFamily<T> Create(TileForm form, int bits, bool isMasked = false) => typeof(T) == typeof(double)
        ? (TileFamily<T>)(object)DoubleTiles.Family(form, bits, isMasked)
        : (TileFamily<T>)(object)SingleTiles.Family(form, bits, isMasked);

    /// <summary>
    /// Computes a product of at least <see cref="Lanes"/> columns, or of fewer if the family is masked. Each extent is cut into
    /// tiles of two neighbouring sizes (13 = 5 + 4 + 4), because a sliver at the edge would leave the multiply-add units idle.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cover(in KernelOperands<T> product)
    {
        // The wide tiles come last, so that a ragged last vector shares its tile with the vector that it overlaps.
        int vectors = (product.Columns + lanes - 1) >> _laneShift;
        bool takesWidest = vectors <= kernels.Length || product.Rows <= kernels[^1].Length;
        (int size, int narrowPart) = Split(vectors, takesWidest ? kernels.Length : width);
        int middle = narrowPart << _laneShift;
        if (middle > 0)
        {
            CoverRows(product, kernels[size - 2], 0, middle);
        }

        CoverRows(product, kernels[size - 1], middle, product.Columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CoverRows(in KernelOperands<T> product, TileKernel<T>[] byRows, int left, int right)
    {
        (int size, int shortPart) = Split(product.Rows, byRows.Length);
        if (shortPart > 0)
        {
            byRows[size - 2].Run(product, 0, shortPart, left, right);
        }

        byRows[size - 1].Run(product, shortPart, product.Rows, left, right);
    }

    /// <summary>The size of the larger tiles, and how much of the extent the smaller ones cover.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Size, int SmallerPart) Split(int extent, int largest)
    {
        if (extent <= largest)
        {
            return (extent, 0);
        }

        uint tiles = ((uint)(extent - 1) / (uint)largest) + 1, size = ((uint)(extent - 1) / tiles) + 1;
        return ((int)size, (int)(((tiles * size) - (uint)extent) * (size - 1)));
    }
}
