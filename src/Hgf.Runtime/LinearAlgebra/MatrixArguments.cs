using Hgf.Contraction;

namespace Hgf.LinearAlgebra;

/// <summary>Checks the arguments of the public decompositions, and copies them.</summary>
internal static class MatrixArguments
{
    public static void Check(ReadOnlySpan<double> matrix, int rows, int columns)
    {
        Require.Length(matrix.Length, (long)rows * columns, $"{rows} rows of {columns}", nameof(matrix));
        Require.Finite(matrix);
    }

    public static MatrixView Matrix(ReadOnlySpan<double> matrix, int rows, int columns)
    {
        Check(matrix, rows, columns);
        return new(matrix.ToArray(), rows, columns);
    }

    public static MatrixView RightHandSides(ReadOnlySpan<double> rightHandSides, int rows, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        Require.Length(rightHandSides.Length, (long)rows * count, $"{rows} rows of {count}", nameof(rightHandSides));
        Require.Finite(rightHandSides);
        return new(rightHandSides.ToArray(), rows, count);
    }
}
