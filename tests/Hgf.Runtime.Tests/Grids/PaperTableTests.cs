namespace Hgf.Runtime.Tests.Grids;

/// <summary>The L2 errors that Yurova and Kormann tabulate, at ε = 0.1 on [-4, 4].</summary>
public class PaperTableTests
{
    private static readonly int[] NodeCounts = [10, 20, 25, 30];

    [Theory]
    [InlineData(0, new[] { 8.66290109, 0.00295235395, 1.93707522e-5, 1.82740109e-9 })]
    [InlineData(30, new[] { 8.664857, 0.00296092919, 1.94429125e-5, 1.83688701e-9 })]
    public void TheOuterRowsMatchValuesComputedIn200Digits(int extraTerms, double[] expected) =>
        Assert.All(NodeCounts.Zip(expected), entry =>
            Assert.Equal(entry.Second, Error(entry.First, extraTerms, null), (1e-6 * entry.Second) + 5e-14));

    // These rows depend on γ, which the paper does not give; γ = 1 is in its range of γL from 3 to 5.
    [Theory]
    [InlineData(1, new[] { 8.6629010, 0.0029523, 1.944307e-5, 1.827378e-9 })]
    [InlineData(2, new[] { 8.6648555, 0.0029609, 1.944307e-5, 1.836897e-9 })]
    [InlineData(3, new[] { 8.6648555, 0.0029609, 1.944291e-5, 1.836897e-9 })]
    [InlineData(4, new[] { 8.6648569, 0.0029609, 1.944291e-5, 1.836864e-9 })]
    [InlineData(5, new[] { 8.6648569, 0.0029609, 1.944291e-5, 1.836864e-9 })]
    public void TheRowsBetweenMatchThePaper(int extraTerms, double[] paper)
    {
        // One unit of the last printed digit, and the rounding that the paper's last column carries.
        double[] tolerances = [1e-7, 1e-7, 1e-11, 5e-14];
        Assert.All(Enumerable.Range(0, 4), i => Assert.Equal(paper[i], Error(NodeCounts[i], extraTerms, 1), tolerances[i]));
    }

    private static double Error(int count, int extraTerms, double? gamma)
    {
        static double F(ReadOnlySpan<double> x) => Math.Sin(x[0] / 2) - (2 * Math.Cos(x[0])) + (4 * double.SinPi(x[0]));
        (TensorGrid from, TensorGrid to) = (new(GridAxis.Chebyshev(-4, 4, count)), new(GridAxis.Uniform(-4, 4, 100)));
        var options = new InterpolationOptions
        {
            Epsilon = 0.1,
            Method = InterpolationMethod.HermiteGFQR,
            ExtraTerms =
            extraTerms,
            Gamma = gamma
        };
        double[] squares =
            [.. GridResampler.Create(from, to, options).Apply(from.Sample(F)).Zip(to.Sample(F), (a, b) => (a - b) * (a - b))];
        return Math.Sqrt(8.0 / 99 * (squares.Sum() - ((squares[0] + squares[^1]) / 2)));
    }
}
