using Hgf.Axes;
using Hgf.Contraction;
using Hgf.Grids;
using Hgf.Runtime.Tests.Grids;

namespace Hgf.Runtime.Tests.Contraction;

/// <summary>Plans in two steps, against the weights of one step. Without vectors there is only the one.</summary>
public class RecentringTests
{
    private static readonly GridAxis s_nodes = GridAxis.Chebyshev(-1, 1, 20);
    private static readonly GridAxis s_crop = GridAxis.Uniform(-0.9, 1, 90);

    private static bool HasVectors => KernelInfo.VectorBits > 0;

    [Theory]
    [InlineData(0, InterpolationMethod.Automatic)]
    [InlineData(0.1, InterpolationMethod.Automatic)]
    [InlineData(0.6, InterpolationMethod.Automatic)]
    [InlineData(0.3, InterpolationMethod.HermiteGFQR)]
    public void RandomCropsGiveTheValuesOfOneStep(double flatness, InterpolationMethod method)
    {
        var random = new Random((int)(10 * flatness));
        List<ResamplingModes> plans = [];
        for (int trial = 0; trial < 30; trial++)
        {
            int dimension = 2 + (trial % 2);
            double halfWidth = Math.ScaleB(1, random.Next(-20, 20));
            double middle = halfWidth * random.Next(-1, 2) / 2;
            double End(int side) => middle + (side * halfWidth * (random.Next(4) == 0 ? 1 : random.NextDouble()));
            GridAxis Either(GridAxis axis) => random.Next(3) == 0 ? GridAxis.FromNodes([.. axis.NodeArray.Reverse()]) : axis;

            var from = new TensorGrid([.. Enumerable.Range(0, dimension).Select(_ =>
                Either(GridAxis.Chebyshev(middle - halfWidth, middle + halfWidth, random.Next(9, 18))))]);
            var to = new TensorGrid([.. Enumerable.Range(0, dimension).Select(_ =>
                Either(GridAxis.Uniform(End(-1), End(1), random.Next(60, 80) * (dimension == 2 ? 4 : 1))))]);
            var options = new InterpolationOptions { Epsilon = flatness / halfWidth, Method = method };
            plans.Add(ModesOf(from, to, options));
            CheckAgainstOneStep(from, to, options, random.NextSigned((int)from.Count));
        }

        Assert.InRange(plans.Count(plan => plan.Moves is not null), HasVectors ? 25 : 0, HasVectors ? 30 : 0);
        Assert.Equal(HasVectors, plans.Any(plan => plan.IsFolded));
    }

    [Theory]
    [InlineData(20, 0.0, -0.9, 1)]
    [InlineData(20, 0.1, -0.9, 1)]
    [InlineData(25, 0.7, -1, 0.2)]
    [InlineData(64, 0.1, -0.9, 1)]
    [InlineData(33, 0.1, 0.7, 0.700001)]
    [InlineData(100, 0.0, 0.1, 0.8)]
    [InlineData(100, 0.1, -0.9, 1)]
    public void SmoothDataKeepTheirDigits(int nodes, double epsilon, double low, double high)
    {
        static double F(ReadOnlySpan<double> p) => Math.Sin(p[0] + (p[1] / 2));
        TensorGrid from = Square(GridAxis.Chebyshev(-1, 1, nodes));
        TensorGrid to = Square(GridAxis.Uniform(low, high, 15 * nodes / 2));
        var options = new InterpolationOptions { Epsilon = epsilon };
        Assert.Equal(HasVectors, ModesOf(from, to, options).Moves is not null);

        double[] oneStep = GridInterpolant.Fit(from, from.Sample(F), options).Resample(to);
        double[] twoSteps = GridResampler.Create(from, to, options).Apply(from.Sample(F));
        Numbers.AssertClose(to.Sample(F), twoSteps, HasVectors ? 4e-15 : 1e-14);
        double growth = Numbers.RmsError(to.Sample(F), twoSteps) / Numbers.RmsError(to.Sample(F), oneStep);
        Assert.InRange(growth, 0, epsilon == 0 ? 1.6 : 1);
    }

    // Values of alternating sign are the steepest there are.
    [Theory]
    [InlineData(8, 5.6, -0.83, 0.9)]
    [InlineData(29, 5.9, -0.995, -0.968)]
    [InlineData(20, 1.4, -0.995, -0.968)]
    [InlineData(140, 0.8, 0.9999, 1)]
    [InlineData(500, 0.0, 0.99997, 1)]
    [InlineData(500, 0.1, -0.31, 1)]
    [InlineData(500, 0.0, 0.57, -1)]
    public void NarrowGaussiansAndNarrowCellsKeepTheirDigits(int count, double epsilon, double start, double end)
    {
        GridAxis nodes = GridAxis.Chebyshev(-1, 1, count);
        GridAxis points = GridAxis.Uniform(start, end, Math.Max(300, 2 * count));
        var options = new InterpolationOptions { Epsilon = epsilon, Method = InterpolationMethod.HermiteGFQR };
        double[] line = [.. Enumerable.Range(0, count).Select(k => 1.0 - (2 * (k % 2)))];
        double[] weights = nodes.InterpolationMatrix(points.Nodes, options);
        double[] expected = Modes.Apply([ModeMatrix.Dense(points.Count, count, weights)], line);
        static double[] Outer(double[] factors) => [.. factors.SelectMany(a => factors.Select(b => a * b))];

        var plan = GridResampler.Create(Square(nodes), Square(points), options);
        Numbers.AssertClose(Outer(expected), plan.Apply(Outer(line)), 1e-12 * plan.Report.Amplification);
    }

    [Fact]
    public void AxesThatCannotBeRecentredShareAPlanWithOneThatCan()
    {
        GridAxis uneven = GridAxis.FromNodes([-1, -0.7, 0.1, 0.3, 1]);
        GridAxis many = GridAxis.Uniform(-0.9, 1, 300);
        var options = new InterpolationOptions { Epsilon = 0.3 };
        TensorGrid[] grids = [new(uneven, s_nodes, uneven), new(uneven, uneven, s_nodes)];
        foreach (TensorGrid from in grids)
        {
            var to = new TensorGrid([.. from.Axes.Select(axis => axis == uneven ? GridAxis.Uniform(-1, 0.5, 40) : many)]);
            Assert.Equal(HasVectors, ModesOf(from, to, options).Moves is not null);
            CheckAgainstOneStep(from, to, options, new Random(1).NextSigned((int)from.Count));
        }
    }

    [Fact]
    public void WhatTheIdentityDoesNotCoverTakesOneStep()
    {
        var flat = new InterpolationOptions { Epsilon = 0.3 };
        Assert.Equal(HasVectors, ModesOf(Square(s_nodes), Square(s_crop), flat).Moves is not null);
        (GridAxis Nodes, GridAxis Points, InterpolationOptions Options)[] cases =
        [
            (s_nodes, GridAxis.Uniform(-1, 1, 90), flat),
            (s_nodes, GridAxis.Uniform(-0.9, 1.05, 90), flat with { Outside = OutsidePolicy.Extrapolate }),
            (s_nodes, GridAxis.FromNodes([.. s_crop.NodeArray[..^2], 1]), flat),
            (GridAxis.FromNodes([.. s_nodes.NodeArray[..^2], 1]), s_crop, flat),
            (GridAxis.Uniform(-1, 1, 20), s_crop, flat with { Method = InterpolationMethod.HermiteGFQR }),
            (s_nodes, s_crop, flat with { Trend = Trend.Linear }),
            (s_nodes, s_crop, flat with { Method = InterpolationMethod.HermiteGF }),
            (s_nodes, s_crop, flat with { ExtraTerms = 1 }),
            (s_nodes, s_crop, flat with { Epsilon = 8 }),
            (s_nodes, s_crop, flat with { Epsilon = 1.5, Method = InterpolationMethod.HermiteGFQR }),
            (GridAxis.Chebyshev(-1, 1, 200), GridAxis.Uniform(0.99, 1, 900), flat),
        ];
        Assert.All(cases, job => Assert.Null(ModesOf(Square(job.Nodes), Square(job.Points), job.Options).Moves));
    }

    [Fact]
    public void ProgressRisesToOneOverBothSteps()
    {
        var shares = new List<double>();
        var from = new TensorGrid(s_nodes, s_nodes, s_nodes);
        GridResampler.Create(from, new(s_crop, s_crop, s_crop)).Apply(new double[from.Count], new ExecutionOptions
        {
            Progress = new GridChecks.Watcher(shares.Add),
        });
        Assert.Equal(shares.Order(), shares);
        Assert.Equal(1, shares[^1]);
    }

    private static TensorGrid Square(GridAxis axis) => new(axis, axis);

    private static ResamplingModes ModesOf(TensorGrid from, TensorGrid to, InterpolationOptions options)
    {
        CardinalWeights[] weights = [..
            from axis in @from.Axes
            let frame = new AxisFrame(axis.NodeArray)
            let basis = BasisFactory.Create(frame, options.Epsilon.ToPerAxis(1)[0], options, quickly: false, default)
            select new CardinalWeights(frame, basis, GridSetup.Trend(options))];
        return ResamplingModes.Create(from, weights, [.. to.Axes.Select(axis => axis.NodeArray)], options, default);
    }

    // Rough data magnify the rounding of a coordinate by about the square of the node count.
    private static void CheckAgainstOneStep(TensorGrid from, TensorGrid to, InterpolationOptions options, double[] values)
    {
        ModeMatrix[] modes = [.. from.Axes.Zip(to.Axes, (nodes, points) =>
            ModeMatrix.Dense(points.Count, nodes.Count, nodes.InterpolationMatrix(points.Nodes, options)))];
        double[] expected = Modes.Apply(modes, values);
        var plan = GridResampler.Create(from, to, options);
        double[] serial = plan.Apply(values, new ExecutionOptions { MaxThreads = 1 });
        Numbers.AssertClose(expected, serial, 1e-13);
        Numbers.AssertClose(serial, plan.Apply(values, new ExecutionOptions { MaxThreads = 5 }), 0);

        float[] singles = new float[expected.Length];
        plan.Apply(Array.ConvertAll(values, value => (float)value), singles);
        Numbers.AssertClose(expected, Array.ConvertAll(singles, value => (double)value), 3e-6);
    }
}
