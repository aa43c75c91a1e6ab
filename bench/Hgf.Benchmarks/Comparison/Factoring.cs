using Hgf.Benchmarks.Peers;
using Hgf.Contraction;

namespace Hgf.Benchmarks.Comparison;

/// <summary>LU, and the matrix product under it, against dgetrf and dgemm.</summary>
internal static unsafe class Factoring
{
    public static void Print()
    {
        Table.Header("Job", "Hgf", "MKL", "OpenBLAS");
        foreach (int order in new[] { 100, 500, 2000 })
        {
            double[] matrix = Samples.Uniform(order * order);
            double[] copy = new double[matrix.Length];
            Table.Row([$"LU of order {order}", .. Factor(matrix, order, () => LUDecomposition.Factor(matrix, order))]);
            Table.Row([$"LU of order {order}, in place", .. Factor(matrix, order, () =>
            {
                matrix.CopyTo(copy, 0);
                LUDecomposition.FactorInPlace(copy, order);
            })]);
            Table.Row([$"Product of order {order}", .. Square(matrix, order)]);
        }
    }

    // dgetrf works in place, so each call starts from a copy. LUDecomposition.Factor also allocates that copy.
    private static object[] Factor(double[] matrix, int order, Action ours)
    {
        (double[] copy, int[] pivots) = (new double[matrix.Length], new int[order]);
        return Compare(ours, blas =>
        {
            matrix.CopyTo(copy, 0);
            blas.Factor(copy, pivots);
        });
    }

    private static object[] Square(double[] matrix, int order)
    {
        MatrixView factor = new(matrix, order, order), ours = new(order, order);
        double[] theirs = new double[matrix.Length];
        void Multiply() => MatrixProduct.Multiply(factor, factor, ours, Update.Set, Environment.ProcessorCount);
        object[] cells = Compare(Multiply, blas =>
        {
            fixed (double* a = matrix, c = theirs)
            {
                blas.Multiply(order, order, order, a, a, c);
            }
        });
        Samples.RequireSame(ours.Data, theirs, "dgemm");
        return cells;
    }

    private static object[] Compare(Action ours, Action<Blas> theirs)
    {
        Contender Best(Blas blas) => new[] { 1, Environment.ProcessorCount }
            .Select(threads => new Contender(() => theirs(blas), () => blas.UseThreads(threads))).MinBy(Race.Turn)!;
        double[] times = Race.Run([new(ours), .. Blas.All.Select(Best)]);
        return [Race.Format(times[0]), .. times[1..].Select(time => time / times[0])];
    }
}
