using System.Numerics.Tensors;
using Hgf.Contraction;

namespace Hgf.LinearAlgebra;

/// <summary>
/// Hager's estimate of ‖A⁻¹‖₁ from a few solves. It is a lower bound, and seldom off by more than a factor of 3.
/// </summary>
internal static class InverseNorm
{
    /// <summary>The ascent nearly always ends after two steps.</summary>
    private const int MaxSteps = 5;

    /// <param name="order">The order of A.</param>
    /// <param name="solve">x ← A⁻¹x, for one column.</param>
    /// <param name="solveTransposed">x ← A⁻ᵀx.</param>
    public static double Estimate(int order, Action<MatrixView> solve, Action<MatrixView> solveTransposed)
    {
        var column = new MatrixView(order, 1);
        double[] x = column.Data;

        // Alternating signs of growing size catch the matrices on which the ascent stalls at its start.
        for (int i = 0; i < order; i++)
        {
            x[i] = (i % 2 == 0 ? 1 : -1) * (1 + ((double)i / order));
        }

        double size = TensorPrimitives.SumOfMagnitudes<double>(x);
        solve(column);
        double estimate = TensorPrimitives.SumOfMagnitudes<double>(x) / size;

        Array.Fill(x, 1.0 / order);
        for (int step = 0, previous = -1; step < MaxSteps; step++)
        {
            solve(column);
            estimate = Math.Max(estimate, TensorPrimitives.SumOfMagnitudes<double>(x));
            TensorPrimitives.CopySign([.. Enumerable.Repeat(1.0, order)], x, x);
            solveTransposed(column);
            int steepest = TensorPrimitives.IndexOfMaxMagnitude<double>(x);
            if (steepest == previous)
            {
                break;
            }

            Array.Clear(x);
            (x[steepest], previous) = (1, steepest);
        }

        return double.IsNaN(estimate) ? double.PositiveInfinity : estimate;
    }
}
