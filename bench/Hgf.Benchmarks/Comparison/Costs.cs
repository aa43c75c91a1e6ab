namespace Hgf.Benchmarks.Comparison;

/// <summary>What surrounds the arithmetic: building plans, long axes, working memory and the error.</summary>
internal static class Costs
{
    public static void Print()
    {
        Table.Header("Measurement", "Result");
        PlanBuilding();
        LongAxes();
        LargestRun();
    }

    /// <summary>The bytes that a repeated call allocates on this thread.</summary>
    public static long Allocated(Action action)
    {
        action();
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static void PlanBuilding()
    {
        var shape = Shape.Cube(3, 20, 53);
        GridResampler plan = shape.Plan();
        double[] values = shape.RandomValues(), results = new double[shape.OutputLength];
        double[] times = Race.Run(() => shape.Plan(), () => plan.Apply(values, results));
        Table.Row($"Building the plan for {shape}", $"{Race.Format(times[0])}, or {times[0] / times[1]:F1} applications");
    }

    private static void LongAxes()
    {
        static Action Job(int nodes)
        {
            GridAxis coarse = GridAxis.Uniform(-1, 1, nodes), fine = GridAxis.Uniform(-1, 1, 2 * nodes);
            TensorGrid from = new(coarse, coarse), to = new(fine, fine);
            double[] values = from.Sample(Samples.CosineOfSquare), results = new double[to.Count];
            return () => GridInterpolant.Fit(from, values).Resample(to, results);
        }

        double[] times = Race.Run(Job(2000), Job(632));
        Table.Row(
            "Automatic fit of 2,000² uniform nodes, resampled to 4,000²",
            $"{Race.Format(times[0])}, or {times[0] / times[1]:F1} times a tenth of the data");
    }

    private static void LargestRun()
    {
        var shape = Shape.Cube(5, 18, 53);
        double[] values = shape.From.Sample(Samples.CosineOfSquare), results = new double[shape.OutputLength];
        GridResampler plan = shape.Plan();

        // Pooled buffers are allocated by the first call that needs them.
        long before = GC.GetTotalAllocatedBytes(precise: true);
        plan.Apply(values, results);
        Table.Row($"Working memory for {shape}", $"{(GC.GetTotalAllocatedBytes(precise: true) - before) / 1e6:F0} MB");
        Table.Row($"Largest error of {shape} on cos ‖x‖²", $"{LargestError(shape.To.Axes[0].Nodes.ToArray(), results):0.0e0}");
    }

    // cos(a + b) from a table of the last three axes, since 418 million cosines would take longer than all else here.
    private static double LargestError(double[] points, double[] results)
    {
        double[] two = [.. from x in points from y in points select (x * x) + (y * y)];
        (double Sin, double Cos)[] three = [.. from sum in two from z in points select Math.SinCos(sum + (z * z))];
        double largest = 0;
        for (int i = 0, n = 0; i < two.Length; i++)
        {
            (double sin, double cos) = Math.SinCos(two[i]);
            foreach ((double Sin, double Cos) rest in three)
            {
                double error = Math.Abs(results[n++] - ((cos * rest.Cos) - (sin * rest.Sin)));
                largest = error > largest || double.IsNaN(error) ? error : largest;
            }
        }

        return largest;
    }
}
