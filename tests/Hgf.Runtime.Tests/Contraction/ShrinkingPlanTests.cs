namespace Hgf.Runtime.Tests.Contraction;

/// <summary>A plan with few results may look for NaN in them, not in the values. The caller must see no difference.</summary>
public class ShrinkingPlanTests
{
    [Theory]
    [InlineData(true, 0.1, 7, double.NaN)]
    [InlineData(true, -1, 7, double.PositiveInfinity)]
    [InlineData(true, -1, 2, double.NaN)]
    [InlineData(false, -0.95, 17, double.NegativeInfinity)]
    [InlineData(false, 0.8, 3, double.NaN)]
    [InlineData(false, -1, 3, double.NaN)]
    public void AFaultIsFoundInEveryPlaceAndNothingIsWritten(bool isChebyshev, double low, int points, double fault)
    {
        GridAxis nodes = isChebyshev ? GridAxis.Chebyshev(-1, 1, 17) : GridAxis.Uniform(-1, 1, 41);
        GridAxis coarse = GridAxis.Uniform(low, 1, points);
        var plan = GridResampler.Create(new(nodes, nodes), new(coarse, coarse));
        double[] results = [.. Enumerable.Repeat(9.0, points * points)];
        float[] singleResults = [.. Enumerable.Repeat(9f, points * points)];
        for (int i = 0; i < plan.From.Count; i++)
        {
            double[] values = new double[plan.From.Count];
            float[] singles = new float[values.Length];
            values[i] = fault;
            singles[i] = (float)fault;
            Assert.Contains($"values[{i}]", Assert.Throws<ArgumentException>(() => plan.Apply(values, results)).Message);
            Assert.Contains($"values[{i}]", Assert.Throws<ArgumentException>(() => plan.Apply(singles, singleResults)).Message);
        }

        Assert.All(results, result => Assert.Equal(9, result));
        Assert.All(singleResults, result => Assert.Equal(9, result));
    }

    [Fact]
    public void ValuesAPeriodApartMustStillAgree()
    {
        var plan = GridResampler.Create(
            new(GridAxis.Uniform(0, 8, 9), GridAxis.Chebyshev(0, 1, 9)),
            new(GridAxis.Uniform(0.5, 4.5, 2), GridAxis.Uniform(0.1, 0.8, 2)),
            new() { Periods = [8, 0] });
        double[] values = [.. Enumerable.Range(0, 81).Select(i => (double)i)];
        Assert.Contains("a period apart", Assert.Throws<ArgumentException>(() => plan.Apply(values)).Message);
    }
}
