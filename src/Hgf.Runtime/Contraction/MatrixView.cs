namespace Hgf.Contraction;

/// <summary>A matrix inside an array: entry (i, j) is Data[Offset + i · RowStride + j · ColumnStride].</summary>
internal readonly record struct MatrixView(double[] Data, int Offset, int Rows, int Columns, int RowStride, int ColumnStride)
{
    /// <summary>A row-major matrix at the start of an array.</summary>
    public MatrixView(double[] data, int rows, int columns)
        : this(data, 0, rows, columns, columns, 1)
    {
    }

    /// <summary>A new row-major matrix of zeros.</summary>
    public MatrixView(int rows, int columns)
        : this(new double[checked(rows * columns)], rows, columns)
    {
    }

    public ref double this[int row, int column] => ref Data[Offset + (row * RowStride) + (column * ColumnStride)];

    public MatrixView Transpose() => new(Data, Offset, Columns, Rows, ColumnStride, RowStride);

    public MatrixView Block(int row, int column, int rows, int columns) =>
        new(Data, Offset + (row * RowStride) + (column * ColumnStride), rows, columns, RowStride, ColumnStride);

    /// <summary>A row of a matrix whose column stride is 1.</summary>
    public Span<double> Row(int row) => Data.AsSpan(Offset + (row * RowStride), Columns);
}
