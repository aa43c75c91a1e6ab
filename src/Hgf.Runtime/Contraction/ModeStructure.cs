namespace Hgf.Contraction;

/// <summary>The structure of a mode's matrix that saves work.</summary>
/// <param name="Matrix">The matrix.</param>
/// <param name="Weights">The number of weights in its runs.</param>
/// <param name="IsIdentity">Whether the mode only copies.</param>
/// <param name="IsMirrored">Whether the matrix is dense and exactly centrosymmetric, and large enough to gain by it.</param>
internal readonly record struct ModeStructure(ModeMatrix Matrix, long Weights, bool IsIdentity, bool IsMirrored)
{
    /// <summary>With fewer nodes or points, folding and unfolding cost what the halved sums save.</summary>
    private const int MinMirroredExtent = 6;

    /// <summary>Storing an output, and starting its sum, costs about as much as this many multiply-adds.</summary>
    private const int OutputCost = 3;

    /// <summary>Runs up to this mean length are short. The widest spline has 12 weights, and Gaussians seldom under 20.</summary>
    private const int ShortRun = 12;

    /// <summary>Whether a mirrored last mode gets its lines as <see cref="LineFold{T}"/> leaves them.</summary>
    public bool IsFolded { get; private init; }

    /// <summary>The numbers along this axis of the input.</summary>
    public int Inputs => IsFolded ? LineFold<double>.Length(Matrix.Columns) : Matrix.Columns;

    /// <summary>Whether the runs are short, and cover little of the axis. Packed blocks would then be mostly zeros.</summary>
    public bool IsNarrow => !IsIdentity && Weights <= (long)Math.Min(ShortRun, Matrix.Columns / 3) * Matrix.Rows;

    /// <summary>The multiply-adds that the mode takes for one line of the tensor, with an allowance for each output.</summary>
    public double Cost => (IsIdentity ? 0 : IsMirrored ? Weights / 2.0 : Weights) + ((double)OutputCost * Matrix.Rows);

    /// <summary>Examines a matrix, and checks that every run lies inside it.</summary>
    public static ModeStructure Of(ModeMatrix matrix)
    {
        if (matrix.Rows < 1 || matrix.Columns < 1)
        {
            throw new ArgumentException($"A mode of {matrix.Rows}×{matrix.Columns} is empty.", nameof(matrix));
        }

        long weights = 0;
        bool identity = matrix.Rows == matrix.Columns;
        bool border = false;
        for (int i = 0; i < matrix.Rows; i++)
        {
            ModeRow row = matrix[i];
            if (row.First < 0 || row.Run.Length > matrix.Columns - row.First)
            {
                throw new ArgumentException($"Row {i} reaches outside the {matrix.Columns} columns of its mode.", nameof(matrix));
            }

            weights += row.Run.Length;
            border |= row.Head != 0 || row.Tail != 0;
            identity = identity && IsUnit(row.Run.Span, i - row.First);
        }

        bool mirrored = !border && CanMirror(matrix.Rows, matrix.Columns) && weights > 0.6 * matrix.Rows * matrix.Columns;
        identity &= !border;
        mirrored = mirrored && !identity && IsCentrosymmetric(matrix);
        return mirrored || matrix.Scales is null
            ? new(matrix, weights, identity, mirrored)
            : throw new ArgumentException("Only a mirrored mode can have scales.", nameof(matrix));
    }

    /// <summary>Whether the mirrored kernels take matrices of this size.</summary>
    public static bool CanMirror(int points, int nodes) =>
        KernelInfo.VectorBits > 0 && nodes <= Tuning.MaxMirroredDepth && Math.Min(points, nodes) >= MinMirroredExtent;

    /// <summary>The same mode, for an input that is folded.</summary>
    public ModeStructure Folded() => IsMirrored
        ? this with { IsFolded = true }
        : throw new InvalidOperationException("Only a mirrored mode takes folded lines.");

    /// <summary>The weight of a row's run in a column, which may lie outside the run.</summary>
    public static double At(ReadOnlySpan<double> run, int first, int column) =>
        (uint)(column - first) < (uint)run.Length ? run[column - first] : 0;

    private static bool IsUnit(ReadOnlySpan<double> run, int index) =>
        At(run, 0, index) == 1 && !run[..index].ContainsAnyExcept(0) && !run[(index + 1)..].ContainsAnyExcept(0);

    private static bool IsCentrosymmetric(ModeMatrix matrix)
    {
        for (int i = 0; 2 * i < matrix.Rows; i++)
        {
            ModeRow row = matrix[i], image = matrix[matrix.Rows - 1 - i];
            ReadOnlySpan<double> run = row.Run.Span, imageRun = image.Run.Span;
            for (int k = 0; k < matrix.Columns; k++)
            {
                if (At(run, row.First, k) != At(imageRun, image.First, matrix.Columns - 1 - k))
                {
                    return false;
                }
            }
        }

        return true;
    }
}
