using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Hgf.Contraction;

namespace Hgf.LinearAlgebra;

/// <summary>The part of a square matrix that is read.</summary>
internal enum Triangle
{
    Lower,

    /// <summary>Below the diagonal, with ones taken to be on it.</summary>
    UnitLower,
    Upper,

    /// <summary>Above the diagonal, with ones taken to be on it.</summary>
    UnitUpper,
}

/// <summary>Triangular systems, halved until nearly all the work is in matrix products.</summary>
internal static class Triangular
{
    /// <summary>The order at which substitution takes over: below it, a product is too shallow to repay its set-up.</summary>
    private const int LeafOrder = 16;

    /// <summary>B ← T⁻¹B. T may be transposed; the column stride of B is 1.</summary>
    public static void Solve(MatrixView t, Triangle triangle, MatrixView b, int threads = 1)
    {
        bool isLower = triangle is Triangle.Lower or Triangle.UnitLower;
        bool isUnit = triangle is Triangle.UnitLower or Triangle.UnitUpper;
        if (b is { Columns: 1, RowStride: 1 })
        {
            SolveVector(t, isLower, isUnit, b.Data.AsSpan(b.Offset, b.Rows));
            return;
        }

        int n = t.Rows;
        if (n <= LeafOrder)
        {
            Substitute(t, isLower, isUnit, b);
            return;
        }

        int half = Split(n);
        (int first, int firstCount, int second, int secondCount) = isLower
            ? (0, half, half, n - half)
            : (half, n - half, 0, half);
        MatrixView solved = b.Slice(first, firstCount);
        MatrixView rest = b.Slice(second, secondCount);
        Solve(t.Block(first, first, firstCount, firstCount), triangle, solved, threads);
        MatrixProduct.Multiply(t.Block(second, first, secondCount, firstCount), solved, rest, Update.Subtract, threads);
        Solve(t.Block(second, second, secondCount, secondCount), triangle, rest, threads);
    }

    /// <summary>Where to halve an order above 8, so that the first part is whole vectors.</summary>
    public static int Split(int order) => ((order / 2) + 7) & ~7;

    /// <summary>Walks T along whichever of its rows and columns is contiguous.</summary>
    private static void SolveVector(MatrixView t, bool isLower, bool isUnit, Span<double> x)
    {
        int n = x.Length;
        for (int step = 0; step < n; step++)
        {
            int i = isLower ? step : n - 1 - step;
            (Range known, Range unknown) = isLower ? (..i, (i + 1)..) : ((i + 1).., ..i);
            double diagonal = isUnit ? 1 : t[i, i];
            if (t.ColumnStride == 1)
            {
                x[i] = (x[i] - TensorPrimitives.Dot<double>(t.Row(i)[known], x[known])) / diagonal;
            }
            else
            {
                x[i] /= diagonal;
                RowOperations.AddScaled(t.Transpose().Row(i)[unknown], -x[i], x[unknown]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Substitute(MatrixView t, bool isLower, bool isUnit, MatrixView b)
    {
        int n = t.Rows;
        Span<double> factors = stackalloc double[LeafOrder];
        for (int step = 0; step < n; step++)
        {
            (int i, int known) = isLower ? (step, 0) : (n - 1 - step, n - step);
            for (int k = 0; k < step; k++)
            {
                factors[k] = t[i, known + k];
            }

            Span<double> row = b.Row(i);
            if (step > 0)
            {
                Span<double> solved = b.Data.AsSpan(b.Offset + (known * b.RowStride));
                RowOperations.SubtractCombination(factors[..step], solved, b.RowStride, row);
            }

            if (!isUnit)
            {
                TensorPrimitives.Divide(row, t[i, i], row);
            }
        }
    }
}
