using Hgf.Benchmarks.Peers;

namespace Hgf.Benchmarks.Comparison;

/// <summary>
/// One semi-Lagrangian step: uniform nodes to the same nodes moved by a fraction of a cell. Each step has a new shift, so
/// building the weights counts. The peers take theirs from <see cref="GridAxis.InterpolationMatrix"/>.
/// </summary>
internal static unsafe class Advection
{
    public static void Print()
    {
        Table.Header("Grid", "Axes", "Hgf, one step", "With a kept plan", "OpenBLAS chain", "Best peer", "Given weights");
        foreach (Shape shape in new[] { Shape.Cube(2, 64, 64), Shape.Cube(2, 256, 256), Shape.Cube(4, 32, 32) })
        {
            Row(shape, isPeriodic: true);
            Row(shape, isPeriodic: false);
        }
    }

    private static void Row(Shape shape, bool isPeriodic)
    {
        int count = shape.Nodes[0], dimension = shape.Nodes.Length;
        InterpolationOptions Options(int axes) => isPeriodic
            ? new() { Periods = [.. Enumerable.Repeat<double>(count, axes)] }
            : new() { Outside = OutsidePolicy.Clamp };
        InterpolationOptions options = Options(dimension), axisOptions = Options(1);
        GridAxis nodes = GridAxis.Uniform(0, count - 1, count);
        var grid = new TensorGrid([.. Enumerable.Repeat(nodes, dimension)]);
        double[] values = shape.RandomValues(), results = new double[values.Length];

        // Steps of the golden ratio never repeat a shift.
        int step = 0;
        GridAxis[] NextFeet()
        {
            step++;
            IEnumerable<double> shifts = Enumerable.Range(0, dimension).Select(axis => (step + (axis * 0.3)) * 0.618034 % 1);
            return [.. shifts.Select(shift => GridAxis.Uniform(shift, count - 1 + shift, count))];
        }

        GridResampler Plan() => GridResampler.Create(grid, new TensorGrid(NextFeet()), options);
        double[][] Weights() => [.. NextFeet().Select(feet => nodes.InterpolationMatrix(feet.Nodes, axisOptions))];

        GridResampler kept = Plan();
        double[] expected = kept.Apply(values);
        step = 0;
        using var peer = new BlasResampler(shape, Weights());
        fixed (double* input = values, output = results)
        {
            Contender[] products = Resampling.Peers(peer, shape, input, output, expected);
            Contender[] ours =
                [new(() => Plan().Apply(values, results)), new(() => kept.Apply(values, results)), new(() => Weights())];
            double[] times = Race.Run([.. ours, .. products]);
            double whole = times[0], weights = times[2], best = times[ours.Length..].Min();
            double chain = times[ours.Length + Resampling.OpenBlasChain];
            Table.Row(
                grid, isPeriodic ? "periodic" : "clamped", Race.Format(whole), Race.Format(times[1]),
                (weights + chain) / whole, (weights + best) / whole, best / whole);
        }
    }
}
