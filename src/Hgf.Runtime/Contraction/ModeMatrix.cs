namespace Hgf.Contraction;

/// <summary>
/// The weights of one mode product, output points × input nodes. Each row is one run of columns, plus a weight on the
/// first column and one on the last, which add to it. A dense matrix is the case in which the runs are whole rows.
/// </summary>
internal sealed class ModeMatrix(int columns, ModeRow[] rows)
{
    public int Rows => rows.Length;

    public int Columns => columns;

    /// <summary>A factor for each row, beside its weights. Only a matrix that the mirrored kernels take may have them.</summary>
    public double[]? Scales { get; private init; }

    public ModeRow this[int row] => rows[row];

    /// <summary>The same rows with columns of zeros after them. If there are any, no row may have a tail.</summary>
    public ModeMatrix WithColumns(int count) => new(count, rows);

    public ModeMatrix WithScales(double[] scales) => new(columns, rows) { Scales = scales };

    /// <summary>Whether every column has a weight that single precision does not round to zero.</summary>
    public bool UsesEveryColumn()
    {
        bool[] isUsed = new bool[columns];
        foreach (ModeRow row in rows)
        {
            ReadOnlySpan<double> run = row.Run.Span;
            for (int k = 0; k < run.Length; k++)
            {
                isUsed[row.First + k] |= float.IsNormal((float)run[k]);
            }
        }

        return !isUsed.Contains(false);
    }

    public static ModeMatrix Identity(int size)
    {
        double[] one = [1];
        return new(size, [.. Enumerable.Range(0, size).Select(i => new ModeRow(i, one))]);
    }

    /// <summary>A dense matrix from its row-major entries.</summary>
    public static ModeMatrix Dense(int rows, int columns, double[] entries) =>
        new(columns, [.. Enumerable.Range(0, rows).Select(i => new ModeRow(0, entries.AsMemory(i * columns, columns)))]);
}

/// <summary>One row of a <see cref="ModeMatrix"/>.</summary>
/// <param name="First">The column at which the run starts.</param>
/// <param name="Run">The weights from there on.</param>
/// <param name="Head">A further weight on the first column.</param>
/// <param name="Tail">A further weight on the last column.</param>
internal readonly record struct ModeRow(int First, ReadOnlyMemory<double> Run, double Head = 0, double Tail = 0);
