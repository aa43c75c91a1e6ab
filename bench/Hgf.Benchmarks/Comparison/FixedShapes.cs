using Input = System.ReadOnlySpan<double>;

namespace Hgf.Benchmarks.Comparison;

/// <summary>Generated kernels of one shape against the general plan.</summary>
internal static partial class FixedShapes
{
    public static void Print()
    {
        Table.Header("Shape", "Symmetric: kernel", "Plan ÷ kernel", "Shifted: kernel", "Plan ÷ kernel", "New weights");
        Row("2,4,6", (values, w, results) => () => Square4To6(values, w, w, results));
        Row("3,4,4", (values, w, results) => () => Cube4To4(values, w, w, w, results));
        Row("3,6,8", (values, w, results) => () => Cube6To8(values, w, w, w, results));
        Row("3,8,12", (values, w, results) => () => Cube8To12(values, w, w, w, results));
        Row("2,12,24", (values, w, results) => () => Square12To24(values, w, w, results));
        Row("2,20,53", (values, w, results) => () => Square20To53(values, w, w, results));
        Row("2,8,1", (values, w, results) => () => Square8To1(values, w, w, results));
        Row("3,12,1", (values, w, results) => () => Cube12To1(values, w, w, w, results));
    }

    private static void Row(string text, Func<double[], double[], double[], Action> bind)
    {
        Shape symmetric = Shape.Parse(text);
        Shape shifted = symmetric.Shifted();
        double[] values = symmetric.RandomValues();
        double[] results = new double[symmetric.OutputLength];
        Action[] KernelAndPlan(Shape shape)
        {
            GridResampler plan = shape.Plan();
            Action kernel = bind(values, shape.Weights()[0], results);
            kernel();
            Samples.RequireSame(plan.Apply(values), results, $"The kernel for {shape}");
            return [kernel, () => plan.Apply(values, results)];
        }

        // Two sets of weights by turns, so that the kernel never meets those of its last call.
        double[] weights = shifted.Weights()[0];
        Action first = bind(values, weights, results);
        Action second = bind(values, Array.ConvertAll(weights, weight => -weight), results);
        double[] times = Race.Run([.. KernelAndPlan(symmetric), .. KernelAndPlan(shifted), first + second]);
        Table.Row(
            symmetric, Race.Format(times[0]), times[1] / times[0], Race.Format(times[2]), times[3] / times[2],
            Race.Format(times[4] / 2));
    }

    [FixedShape([4, 4], [6, 6])]
    private static partial void Square4To6(Input values, Input x, Input y, Span<double> results);

    [FixedShape([4, 4, 4], [4, 4, 4])]
    private static partial void Cube4To4(Input values, Input x, Input y, Input z, Span<double> results);

    [FixedShape([6, 6, 6], [8, 8, 8])]
    private static partial void Cube6To8(Input values, Input x, Input y, Input z, Span<double> results);

    [FixedShape([8, 8, 8], [12, 12, 12])]
    private static partial void Cube8To12(Input values, Input x, Input y, Input z, Span<double> results);

    [FixedShape([12, 12], [24, 24])]
    private static partial void Square12To24(Input values, Input x, Input y, Span<double> results);

    [FixedShape([20, 20], [53, 53])]
    private static partial void Square20To53(Input values, Input x, Input y, Span<double> results);

    [FixedShape([8, 8], [1, 1])]
    private static partial void Square8To1(Input values, Input x, Input y, Span<double> results);

    [FixedShape([12, 12, 12], [1, 1, 1])]
    private static partial void Cube12To1(Input values, Input x, Input y, Input z, Span<double> results);
}
