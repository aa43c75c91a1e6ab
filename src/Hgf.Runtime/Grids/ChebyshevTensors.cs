using Hgf.Contraction;

namespace Hgf.Grids;

/// <summary>
/// A fit as a Chebyshev series in all axes at once. It has a few more terms than nodes, but a query needs no weights,
/// which in one or two dimensions cost more than the sum itself.
/// </summary>
/// <param name="Terms">The number of terms on each axis.</param>
/// <param name="Coefficients">A row-major tensor for each output.</param>
internal sealed record ChebyshevTensors(int[] Terms, ReadOnlyMemory<double>[] Coefficients)
{
    public int TotalTerms { get; } = Terms.Sum();

    /// <summary>Null unless every axis has a series (nodes × terms), and queries would take fewer multiplications.</summary>
    public static ChebyshevTensors? TryCreate(MatrixView?[] carriers, ReadOnlyMemory<double>[] tensors)
    {
        MatrixView[] series = [.. carriers.OfType<MatrixView>()];
        double size = series.Aggregate(1.0, (product, axis) => product * axis.Columns);
        double withWeights = ((double)tensors.Length * tensors[0].Length) + series.Sum(axis => axis.Rows * axis.Columns);
        if (series.Length < carriers.Length || tensors.Length * size >= withWeights)
        {
            return null;
        }

        var plan = new ContractionPlan<double>([.. series.Select(axis => ModeMatrix.Dense(
            axis.Columns, axis.Rows,
            [.. Enumerable.Range(0, axis.Columns * axis.Rows).Select(i => axis[i % axis.Rows, i / axis.Rows])]))]);
        return new([.. series.Select(axis => axis.Columns)], [.. tensors.Select(tensor =>
        {
            double[] coefficients = new double[(int)size];
            plan.Apply(tensor.Span, coefficients, new() { MaxThreads = 1 });
            return (ReadOnlyMemory<double>)coefficients;
        })]);
    }
}
