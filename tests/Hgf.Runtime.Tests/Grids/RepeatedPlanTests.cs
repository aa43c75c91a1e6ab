namespace Hgf.Runtime.Tests.Grids;

public class RepeatedPlanTests
{
    [Fact]
    public void AnAxisThatWasUsedBeforeGivesTheWeightsOfANewOne()
    {
        InterpolationOptions[] settings =
        [
            new(), new() { Scales = Scales.One }, new() { Scales = Scales.Many }, new() { Periods = [1.1] },
            new() { Periods = [1.3] }, new() { Epsilon = 2 }, new() { Epsilon = 3 }, new() { Epsilon = 3, ExtraTerms = 0 },
            new() { Epsilon = 3, ExtraTerms = 0, Gamma = 4 }, new() { Epsilon = 3, Method = InterpolationMethod.Direct },
            new() { Epsilon = 3 }, new() { Epsilon = 3, Trend = Trend.Linear },
        ];
        double[] points = [0.03, 0.41, 0.97];
        GridAxis used = GridAxis.Uniform(0, 1, 11);
        foreach (InterpolationOptions options in settings)
        {
            double[] expected = GridAxis.Uniform(0, 1, 11).InterpolationMatrix(points, options);
            Assert.Equal(expected, used.InterpolationMatrix(points, options));
            Assert.Equal(expected, used.InterpolationMatrix(points, options));
        }
    }

    [Fact]
    public void AxesShareTheirWeightsOnlyIfAllIsAlike()
    {
        GridAxis rising = GridAxis.Chebyshev(-1, 1, 9);
        GridAxis falling = GridAxis.FromNodes([.. rising.NodeArray.Reverse()]);
        GridAxis crop = GridAxis.Uniform(-0.5, 1, 7);
        var from = new TensorGrid(rising, rising, falling, rising, rising);
        var to = new TensorGrid(crop, crop, crop, GridAxis.Uniform(-1, 0.5, 7), crop);
        var options = new InterpolationOptions { Epsilon = ShapeParameter.PerAxis(0.5, 0.5, 0.5, 0.5, 2) };
        double[] values = new Random(1).NextSigned((int)from.Count);
        double[] expected = GridInterpolant.Fit(from, values, options).Resample(to);
        Numbers.AssertClose(expected, GridResampler.Create(from, to, options).Apply(values), 1e-13);
    }

    [Fact]
    public void ASecondPlanFromTheSameNodesDoesNotSearchAgain()
    {
        var grid = new TensorGrid(GridAxis.Uniform(0, 31, 32));
        long Allocated(double shift)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            var feet = new TensorGrid(GridAxis.Uniform(shift, 31 + shift, 32));
            GridResampler.Create(grid, feet, new() { Periods = [32] }, new() { MaxThreads = 1 });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        long first = Allocated(0.25);
        Assert.InRange(Allocated(0.4), 0, first / 10);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public void AValueThatIsNotFiniteIsFoundInEveryPlace(double fault)
    {
        const int Count = 75;
        var grid = new TensorGrid(GridAxis.Uniform(0, 1, Count));
        var plan = GridResampler.Create(grid, grid);
        for (int i = 0; i < Count; i++)
        {
            double[] values = [.. Enumerable.Range(0, Count).Select(k => k == i ? fault : -3e38)];
            float[] singles = Array.ConvertAll(values, value => (float)value);
            Assert.Contains($"[{i}]", Assert.Throws<ArgumentException>(() => plan.Apply(values)).Message);
            Assert.Contains($"[{i}]", Assert.Throws<ArgumentException>(() => plan.Apply(singles, new float[Count])).Message);
        }
    }
}
