namespace Hgf.Contraction;

/// <summary>Contracts a tensor with one weight vector for each axis, for a block of queries at once.</summary>
internal static unsafe class PointContraction
{
    /// <summary>The number of queries must be a multiple of this.</summary>
    public const int LaneUnit = 32;

    /// <summary>results[q] = Σ values[i₀, …, iₖ] Π wₐ[iₐ, q], on one thread and without allocating.</summary>
    /// <param name="values">The row-major tensor.</param>
    /// <param name="extents">Its 1 to 5 extents.</param>
    /// <param name="weights">For one axis after another, a row-major matrix of extent × lanes.</param>
    /// <param name="lanes">The number of queries: a multiple of <see cref="LaneUnit"/>.</param>
    /// <param name="results">One sum for each query.</param>
    public static void Contract(
        ReadOnlySpan<double> values, ReadOnlySpan<int> extents, ReadOnlySpan<double> weights, int lanes, Span<double> results)
    {
        ArgumentOutOfRangeException.ThrowIfZero(extents.Length, nameof(extents));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(extents.Length, Limits.MaxDimension, nameof(extents));
        ArgumentOutOfRangeException.ThrowIfNotEqual(lanes % LaneUnit, 0, nameof(lanes));
        (long size, long rows) = (1, 0);
        foreach (int extent in extents)
        {
            ArgumentOutOfRangeException.ThrowIfNegativeOrZero(extent, nameof(extents));
            (size, rows) = (checked(size * extent), rows + extent);
        }

        Require.Length(values.Length, size, "the product of the extents", nameof(values));
        Require.Length(weights.Length, rows * lanes, "one for each node of each axis and each query", nameof(weights));
        Require.Length(results.Length, lanes, "one for each query", nameof(results));
        fixed (double* tensor = values, firstWeight = weights, sums = results)
        fixed (int* shape = extents)
        {
            PointKernels.Contract(KernelInfo.VectorBits, tensor, shape, extents.Length, firstWeight, lanes, sums);
        }
    }
}
