namespace Hgf.Contraction;

/// <summary>How a product enters its destination. The kernels use the value as its sign.</summary>
internal enum Update
{
    Set = 0,
    Add = 1,
    Subtract = -1,
}

/// <summary>
/// What a kernel computes. The mirrored forms apply a centrosymmetric matrix W in half the multiplications: with
/// k' = Depth - 1 - k, E = Σ ½(w[k] + w[k'])(x[k] + x[k']) and O = Σ ½(w[k] - w[k'])(x[k] - x[k']) over k ≤ k',
/// one output is E + O and its mirror image is E - O. They always use <see cref="Update.Set"/>.
/// </summary>
internal enum TileForm
{
    /// <summary>C[i, j] = Σ A[i, k] B[k, j].</summary>
    Plain,

    /// <summary>B is the data. Step k of A holds an even and an odd weight for each row. Mirror rows run backwards.</summary>
    MirroredRows,

    /// <summary>
    /// A is the data, already folded: step k holds the sum and the difference, and Depth counts those pairs. B has an even and
    /// an odd column for each column of C, in whole vectors. Mirror columns run backwards.
    /// </summary>
    MirroredColumns,
}

/// <summary>The operands of a kernel. Strides count elements, and the columns of B and C are contiguous.</summary>
internal unsafe struct KernelOperands<T>
    where T : unmanaged
{
    public TileForm Form;
    public Update Update;

    /// <summary>The rows of A, the columns of B, and the terms of a sum.</summary>
    public int Rows, Columns, Depth;

    /// <summary>Whether one more step of mirrored weights holds a factor for each output and one for its image.</summary>
    public bool IsScaled;

    /// <summary>A[i, k] is at A + i · ARow + k · AStep.</summary>
    public T* A;
    public nint ARow, AStep;

    /// <summary>B[k, j] is at B + k · BStep + j.</summary>
    public T* B;
    public nint BStep;

    /// <summary>C[i, j] is at C + i · CRow + j.</summary>
    public T* C;
    public nint CRow;

    /// <summary>The mirror image of C[0, 0], in the mirrored forms.</summary>
    public T* Mirror;

    /// <summary>How many more products follow with the same A, and the steps of B and of C between them.</summary>
    public nint Repeats, BSlice, CSlice;

    /// <summary>Unless zero, each tile prefetches the memory this far past its part of C, which is written soon after.</summary>
    public nint Ahead;

    /// <summary>Unless null, each tile prefetches as much as it writes from this place on, and moves the place past it.</summary>
    public T** Cursor;
}
