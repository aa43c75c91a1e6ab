using System.Numerics.Tensors;

namespace Hgf.Contraction;

/// <summary>How a product enters its destination.</summary>
internal enum Update
{
    Set,
    Add,
    Subtract,
}

/// <summary>The general matrix product.</summary>
internal static class MatrixProduct
{
    /// <summary>C = AB, C += AB or C -= AB. Any of them may be transposed; C shares no entry with A or B.</summary>
    public static void Multiply(MatrixView a, MatrixView b, MatrixView c, Update update = Update.Set, int maxThreads = 1)
    {
        double[] columns = new double[b.Rows * b.Columns];
        for (int i = 0; i < columns.Length; i++)
        {
            columns[i] = b[i % b.Rows, i / b.Rows];
        }

        Workers.For(c.Rows, new() { MaxThreads = maxThreads }, i =>
        {
            double[] row = [.. Enumerable.Range(0, a.Columns).Select(k => a[i, k])];
            for (int j = 0; j < c.Columns; j++)
            {
                double sum = TensorPrimitives.Dot<double>(row, columns.AsSpan(j * b.Rows, b.Rows));
                c[i, j] = update == Update.Set ? sum : update == Update.Add ? c[i, j] + sum : c[i, j] - sum;
            }
        });
    }
}
