using Hgf.Axes;

namespace Hgf.Runtime.Tests.Axes;

public class TranslatesTests
{
    private static double[] Steps(double start, double step, int count) =>
        [.. Enumerable.Range(0, count).Select(i => start + (i * step))];

    // One point alone shares nothing, so its row is the reference. The options reach waves, ghosts, splines and a trend.
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(16)]
    [InlineData(37)]
    [InlineData(200)]
    public void RotatedRowsAreThoseOfEachPointAlone(int count)
    {
        var random = new Random(count);
        var periodic = new InterpolationOptions { Periods = [count / 4.0] };
        InterpolationOptions[] choices =
        [
            periodic, periodic with { Epsilon = 0 }, periodic with { Epsilon = 3, Trend = Trend.None },
            periodic with { Epsilon = 5, Trend = Trend.Constant }, periodic with { Scales = Scales.Many },
        ];
        foreach (InterpolationOptions options in choices)
        {
            double[] nodes = Steps(random.Next(-8, 100), random.Next(2) == 0 ? 0.25 : -0.25, count);
            double[] points = Steps(nodes[0] + (random.Next(-500, 500) / 4.0) + (random.Next(1, 64) / 256.0), 0.25, count + 3);
            random.Shuffle(points);
            Assert.NotNull(Translates.Find(new(Steps(0, 0.25, count), count / 4.0), points));

            GridAxis axis = GridAxis.FromNodes(nodes);
            double[] expected = [.. points.SelectMany(point => axis.InterpolationMatrix([point], options))];
            Numbers.AssertClose(expected, axis.InterpolationMatrix(points, options), 1e-12);
        }
    }

    [Fact]
    public void RoundedFeetAreFound()
    {
        const int Count = 100;
        const double Step = Math.Tau / Count;
        var frame = new AxisFrame(GridAxis.Uniform(0, Math.Tau - Step, Count).NodeArray, Math.Tau);
        foreach (double shift in new Random(1).NextSigned(200))
        {
            GridAxis feet = GridAxis.Uniform(shift * Step, Math.Tau + ((shift - 1) * Step), Count);
            Assert.NotNull(Translates.Find(frame, feet.NodeArray));
        }
    }

    [Fact]
    public void AnythingOutOfStepSharesNothing()
    {
        double[] nodes = Steps(0, 1, 8);
        double[] feet = Steps(0.3, 1, 8);
        Assert.NotNull(Translates.Find(new(nodes, 8), feet));
        Assert.Null(Translates.Find(new(nodes), feet));
        Assert.Null(Translates.Find(new(nodes, 8), nodes));
        Assert.Null(Translates.Find(new(nodes, 8 + 1e-12), feet));
        Assert.Null(Translates.Find(new(nodes, 8), [.. feet, 8.3 + 1e-13]));
        Assert.Null(Translates.Find(new([.. nodes[..^1], 7 + 1e-13], 8), feet));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void AShiftedWaveIsRightWithOrWithoutARepeatedEnd(int repeats)
    {
        static double Wave(ReadOnlySpan<double> p) => Math.Exp(double.SinPi(p[0] / 16) + double.CosPi(p[1] / 16));
        GridAxis Axis(double shift) => GridAxis.FromNodes(Steps(shift, 1, 32 + repeats));

        var grid = new TensorGrid(Axis(0), Axis(0));
        var feet = new TensorGrid(Axis(-0.3), Axis(2.6));
        var options = new InterpolationOptions { Periods = [32, 32] };
        Numbers.AssertClose(feet.Sample(Wave), GridResampler.Create(grid, feet, options).Apply(grid.Sample(Wave)), 1e-13);
        Numbers.AssertClose(feet.Sample(Wave), GridInterpolant.Fit(grid, grid.Sample(Wave), options).Resample(feet), 1e-11);
    }
}
