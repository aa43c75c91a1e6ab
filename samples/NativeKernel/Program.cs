// A fixed-shape kernel in a native program: refine many small blocks, as a spectral-element code does.
// Publish it with: dotnet publish samples/NativeKernel -o artifacts/native-kernel
using Hgf;

GridAxis nodes = GridAxis.Chebyshev(0, 1, 6);
GridAxis points = GridAxis.Uniform(0, 1, 8);
double[] weights = nodes.InterpolationMatrix(points.Nodes, new() { Epsilon = 0.1 });

const int blocks = 1000;
double[] refined = new double[8 * 8 * 8];
double error = 0;
for (int block = 0; block < blocks; block++)
{
    double Wave(ReadOnlySpan<double> p) => Math.Sin(block + (0.3 * (p[0] + p[1] - p[2])));
    Kernels.Refine(new TensorGrid(nodes, nodes, nodes).Sample(Wave), weights, weights, weights, refined);
    error = Math.Max(error, refined.Zip(new TensorGrid(points, points, points).Sample(Wave), (a, b) => Math.Abs(a - b)).Max());
}

Console.WriteLine($"Refined {blocks} blocks on {KernelInfo.VectorBits}-bit vectors; the largest error is {error:0.0e0}");
return error < 1e-7 ? 0 : 1;

internal static partial class Kernels
{
    [FixedShape(nodes: [6, 6, 6], points: [8, 8, 8])]
    public static partial void Refine(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y,
        ReadOnlySpan<double> z,
        Span<double> destination);
}
