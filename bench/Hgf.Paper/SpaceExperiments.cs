using System.Diagnostics;

namespace Hgf.Paper;

/// <summary>The experiments in several dimensions.</summary>
internal static class SpaceExperiments
{
    private static readonly GridAxis Points = GridAxis.Uniform(-1, 1, 53);

    public static void Convergence(string folder)
    {
        const string title = "cos ‖x‖² at ε = 0.1, γ = 3, on 53 points per axis";
        int[] counts = [6, 10, 14, 18];
        double[] x = [.. counts.Select(count => (double)count)];
        (Figure l2, Figure largest, Figure times) =
            (new(title, "N", "L2 error", x), new(title, "N", "largest error", x), new(title, "N", "seconds", x));
        foreach (int dimension in Enumerable.Range(1, 5))
        {
            var runs = counts.ToDictionary(count => (double)count, count => Run(dimension, count));
            l2.Add($"{dimension}-D", count => runs[count].L2);
            largest.Add($"{dimension}-D", count => runs[count].Largest);
            times.Add($"{dimension}-D", count => runs[count].Seconds);
        }

        l2.Publish(folder, "convergence");
        largest.Publish(folder, "convergence-largest");
        times.Publish(folder, "convergence-time");
    }

    public static void Anisotropy(string folder)
    {
        static double F(ReadOnlySpan<double> p) => Math.Cos((Math.Pow(p[0] + p[1], 2) / 2.88) + (Math.Pow(p[1] - p[0], 2) / 4.5));
        double[] nodes = [.. Enumerable.Range(1, 121).SelectMany(k => new[] { Halton(k, 2), Halton(k, 3) })];
        double[] values = [.. nodes.Chunk(2).Select(node => F(node))];
        var grid = new TensorGrid(GridAxis.Uniform(-1, 1, 17), GridAxis.Uniform(-1, 1, 17));
        double Error(ShapeParameter shape) => Math.Sqrt(ScatteredInterpolant
            .Fit(nodes, 2, values, new() { Epsilon = shape, Outside = OutsidePolicy.Extrapolate })
            .Resample(grid).Zip(grid.Sample(F), (a, b) => (a - b) * (a - b)).Average());

        // The paper's E, scaled to any ε² on its diagonal.
        static ShapeParameter Skewed(double square) =>
            ShapeParameter.Matrix(new[,] { { square, square / 4 }, { square / 4, square } });

        Markdown.Table("Anisotropy on 121 Halton nodes", ["Shape", "RMS error"],
        [
            ["ε = 0.4", $"{Error(0.4):0.0e0}"],
            ["E = [[0.16, 0.04], [0.04, 0.16]]", $"{Error(Skewed(0.16)):0.0e0}"],
            ["automatic ε per axis", $"{Error(ShapeParameter.Automatic):0.0e0}"],
            ["automatic E", $"{Error(ShapeParameter.AutomaticMatrix):0.0e0}"],
        ]);
        double[] epsilons = [0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 1.5, 2];
        new Figure("Anisotropy on 121 Halton nodes", "ε", "RMS error", epsilons, isLogX: true)
            .Add("isotropic", epsilon => Error(epsilon))
            .Add("anisotropic", epsilon => Error(Skewed(epsilon * epsilon)))
            .Publish(folder, "anisotropy");
    }

    /// <summary>The errors over every output point, and the time of the fit and the resampling without that check.</summary>
    private static (double L2, double Largest, double Seconds) Run(int dimension, int count)
    {
        TensorGrid Cube(GridAxis axis) => new([.. Enumerable.Repeat(axis, dimension)]);
        (TensorGrid from, TensorGrid to) = (Cube(GridAxis.Chebyshev(-1, 1, count)), Cube(Points));
        double[] values = from.Sample(p => Math.Cos(SquaredNorm(p)));
        (double Sin, double Cos)[] last = [.. Points.Nodes.ToArray().Select(x => Math.SinCos(x * x))];
        (double sum, double largest, double[] point) = (0, 0, new double[dimension]);

        var clock = Stopwatch.StartNew();
        GridInterpolant.Fit(from, values, new() { Epsilon = 0.1, Gamma = 3 }).ResampleSlabs(to, (offset, slab) =>
        {
            clock.Stop();
            for (int start = 0; start < slab.Length; start += last.Length)
            {
                // A line along the last axis needs one sine and cosine, by the addition formula.
                to.GetPoint(offset + start, point);
                (double sin, double cos) = Math.SinCos(SquaredNorm(point.AsSpan(..^1)));
                double weight = Math.ScaleB(1, -point.AsSpan(..^1).Count(1) - point.AsSpan(..^1).Count(-1));
                for (int k = 0; k < last.Length; k++)
                {
                    double error = Math.Abs(slab[start + k] - ((cos * last[k].Cos) - (sin * last[k].Sin)));
                    sum += weight * error * error * (k == 0 || k == last.Length - 1 ? 0.5 : 1);
                    largest = Math.Max(largest, error);
                }
            }

            clock.Start();
        });
        return (Math.Sqrt(sum * Math.Pow(Points[1] - Points[0], dimension)), largest, clock.Elapsed.TotalSeconds);
    }

    private static double SquaredNorm(ReadOnlySpan<double> point) => System.Numerics.Tensors.TensorPrimitives.SumOfSquares(point);

    /// <summary>The radical inverse of an index, moved to [-1, 1].</summary>
    private static double Halton(int index, int radix)
    {
        double sum = 0;
        for (double digit = 1.0 / radix; index > 0; index /= radix, digit /= radix)
        {
            sum += index % radix * digit;
        }

        return (2 * sum) - 1;
    }
}
