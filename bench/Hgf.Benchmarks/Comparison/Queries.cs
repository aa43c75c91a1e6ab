using Hgf.Benchmarks.Peers;

namespace Hgf.Benchmarks.Comparison;

/// <summary>Scattered queries on a grid, from coordinates to values.</summary>
internal static class Queries
{
    private const int Count = 100_000;

    /// <summary>The peers' block sizes. Each divides <see cref="Count"/>, and the fastest is used.</summary>
    private static readonly int[] s_blocks = [32, 160, 800];

    public static void Print()
    {
        Table.Header("Grid", "Hgf, 100,000 queries", "Share of peak", "MKL", "OpenBLAS", "One query", "Bytes it allocates");
        foreach (Shape shape in new[] { Shape.Cube(2, 20, 1), Shape.Cube(3, 20, 1), Shape.Cube(4, 12, 1) })
        {
            double[] values = shape.RandomValues(), points = Samples.Uniform(Count * shape.Nodes.Length);
            var interpolant = GridInterpolant.Fit(shape.From, values, Shape.Options);
            var peer = new BlasEvaluator(shape, values);
            double[] results = new double[Count], expected = interpolant.EvaluateMany(points);
            Contender Best(Blas blas)
            {
                Contender best = s_blocks
                    .Select(block => new Contender(() => peer.Evaluate(blas, block, points, results), () => blas.UseThreads(1)))
                    .MinBy(Race.Turn)!;
                Array.Fill(results, double.NaN);
                best.Run();
                Samples.RequireSame(expected, results, $"{blas.Name} on {shape.From}");
                return best;
            }

            void One() => interpolant.Evaluate(points.AsSpan(0, shape.Nodes.Length));
            double[] times = Race.Run([new(() => interpolant.Evaluate(points, results)), .. Blas.All.Select(Best), new(One)]);
            double share = shape.Flops * Count / (Machine.PeakFlops() * Environment.ProcessorCount) / times[0];
            Table.Row(
                shape.From, Race.Format(times[0]), $"{100 * share:F0}%", times[1] / times[0], times[2] / times[0],
                Race.Format(times[3]), Costs.Allocated(One));
        }
    }
}
