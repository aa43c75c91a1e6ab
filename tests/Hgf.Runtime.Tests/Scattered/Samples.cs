namespace Hgf.Runtime.Tests.Scattered;

/// <summary>Node sets in [-1, 1] on each axis, and functions to sample on them.</summary>
internal static class Samples
{
    public static double[] Halton(int count, int dimension)
    {
        int[] bases = [2, 3, 5, 7, 11];
        static double Reversed(int index, int radix) =>
            index == 0 ? 0 : ((index % radix) + Reversed(index / radix, radix)) / radix;
        return [.. from i in Enumerable.Range(1, count) from radix in bases[..dimension] select (2 * Reversed(i, radix)) - 1];
    }

    public static double[] Lattice(params int[] counts) => Product([.. counts.Select(count => GridAxis.Uniform(-1, 1, count))]);

    public static double[] Product(params GridAxis[] axes) =>
    [
        .. axes.Aggregate<GridAxis, IEnumerable<double[]>>(
            [[]], (points, axis) =>
                from point in points from x in axis.Nodes.ToArray() select (double[])[.. point, x]).SelectMany(x => x),
    ];

    public static double[] Circle(int count) =>
        [.. Enumerable.Range(0, count).SelectMany(k => (double[])[double.CosPi(2.0 * k / count), double.SinPi(2.0 * k / count)])];

    /// <summary>Queries well inside any of the node sets that fill the box.</summary>
    public static double[] Queries(int count, int dimension) =>
        [.. new Random(7).NextSigned(count * dimension).Select(x => 0.8 * x)];

    public static double Smooth(double[] x) => Math.Cos(x.Select((value, i) => value / (i + 1)).Sum()) + Math.Exp(0.4 * x[^1]);

    public static double[] Sample(this double[] points, int dimension, Func<double[], double>? function = null) =>
        [.. points.Chunk(dimension).Select(function ?? Smooth)];

    /// <summary>ε² on the diagonal, and that times the correlation off it.</summary>
    public static double[,] Shape(int dimension, double epsilon, double correlation = 0)
    {
        double[,] shape = new double[dimension, dimension];
        for (int i = 0; i < shape.Length; i++)
        {
            shape[i / dimension, i % dimension] = epsilon * epsilon * (i % (dimension + 1) == 0 ? 1 : correlation);
        }

        return shape;
    }

    public static InterpolationOptions Stated(ShapeParameter epsilon) =>
        new() { Epsilon = epsilon, Outside = OutsidePolicy.Extrapolate };

    public static InterpolationOptions Stated(double[,] shape) => Stated(ShapeParameter.Matrix(shape));

    public static bool Warns(this Interpolant fit, WarningKind kind) => fit.Report.Warnings.Any(warning => warning.Kind == kind);
}
