using static Hgf.Testing.Numbers;

namespace Hgf.Runtime.Tests.Grids;

public class GridCalculusTests
{
    // One Gaussian centred on a node is its own interpolant, so every derivative has a closed form on every route.
    [Theory]
    [InlineData(false, 14, 0.5)]
    [InlineData(false, 14, 5)]
    [InlineData(false, 64, 8)]
    [InlineData(true, 14, 2)]
    [InlineData(true, 400, 100)]
    public void DerivativesUpToTheFourthAreExactAtAndBetweenNodes(bool isUniform, int count, double epsilon)
    {
        var grid = new TensorGrid(isUniform ? GridAxis.Uniform(1, -1, count) : GridAxis.Chebyshev(1, -1, count));
        double centre = grid.Axes[0][count / 3];
        var s = GridInterpolant.Fit(
            grid, grid.Sample(p => Math.Exp(-Math.Pow(epsilon * (p[0] - centre), 2))), new() { Epsilon = epsilon });
        foreach (double x in (double[])[centre, grid.Axes[0][(count / 3) + 1], centre + 0.0031])
        {
            double z = epsilon * (x - centre);
            double[] hermite =
                [1, -2 * z, (4 * z * z) - 2, (12 * z) - (8 * z * z * z), (16 * Math.Pow(z, 4)) - (48 * z * z) + 12];
            for (int order = 0; order <= 4; order++)
            {
                double tolerance = 1e-14 * s.Report.Amplification * Math.Pow(2 * count, order);
                Assert.Equal(
                    Math.Pow(epsilon, order) * hermite[order] * Math.Exp(-z * z), s.EvaluateDerivative([x], [order]), tolerance);
            }
        }
    }

    [Fact]
    public void ValuesGradientsAndHessiansComeInOneCall()
    {
        var grid = new TensorGrid(GridAxis.Chebyshev(0, 1, 16), GridAxis.Chebyshev(-1, 2, 22));
        double[] first = grid.Sample(p => Math.Exp(p[0]) * Math.Sin(p[1]));
        var s = GridInterpolant.Fit(grid, [.. first.SelectMany(value => new[] { value, -2 * value })], null, 2);
        (double[] values, double[] gradients, double[] hessians) = (new double[4], new double[8], new double[16]);
        s.Differentiate([0, 2, 0.3, 0.4], values, gradients, hessians);

        (double sin, double cos) = (Math.Exp(0.3) * Math.Sin(0.4), Math.Exp(0.3) * Math.Cos(0.4));
        AssertClose([sin, -2 * sin], values.AsSpan(2), 1e-13);
        AssertClose([Math.Sin(2), Math.Cos(2)], gradients.AsSpan(0, 2), 1e-11);
        AssertClose([sin, cos, -2 * sin, -2 * cos], gradients.AsSpan(4), 1e-11);
        AssertClose([sin, cos, cos, -sin, -2 * sin, -2 * cos, -2 * cos, 2 * sin], hessians.AsSpan(8), 1e-9);
    }

    [Theory]
    [InlineData(Trend.Constant, 0)]
    [InlineData(Trend.Linear, 3)]
    public void ATrendIsExactInValuesDerivativesAndIntegrals(Trend trend, double slope)
    {
        var grid = new TensorGrid(GridAxis.Uniform(9, 1, 300));
        var s = GridInterpolant.Fit(grid, grid.Sample(p => 5 + (slope * p[0])), new() { Epsilon = 60, Trend = trend });
        Assert.Equal(5 + (slope * 4.321), s.Evaluate([4.321]), 1e-13);
        Assert.Equal(slope, s.EvaluateDerivative([4.321], [1]), 1e-11);
        Assert.Equal(0, s.EvaluateDerivative([1.01], [2]), 1e-9);
        Assert.Equal(15 + (slope * 10.5), s.Integrate([2], [5]), 1e-12);
    }

    [Fact]
    public void IntegralsReachOutsideAndAcrossWideGaps()
    {
        var options = new InterpolationOptions { Epsilon = 1e6, Outside = OutsidePolicy.Extrapolate };
        var spikes = GridInterpolant.Fit(new(GridAxis.FromNodes([-1, 0, 3])), [1, 2, 4], options);
        Assert.Equal(7 * Math.Sqrt(Math.PI), 1e6 * spikes.Integrate([-1e9], [1e9]), 1e-8);

        var parabola = GridInterpolant.Fit(spikes.Grid, [1, 0, 9], options with { Epsilon = 0 });
        Assert.Equal(72, parabola.Integrate([0], [6]), 1e-12);
    }

    [Fact]
    public void AxisOperatorsAreTheClassicalOnesInThePolynomialLimit()
    {
        GridAxis axis = GridAxis.Chebyshev(-1, 1, 3);
        AssertClose([-1.5, 2, -0.5, -0.5, 0, 0.5, 0.5, -2, 1.5], axis.DifferentiationMatrix(), 1e-15);
        AssertClose([1, -2, 1, 1, -2, 1, 1, -2, 1], axis.DifferentiationMatrix(2), 1e-15);
        AssertClose([1.0 / 3, 4.0 / 3, 1.0 / 3], axis.QuadratureWeights(), 1e-15);
        AssertClose([-0.125, 0.75, 0.375], axis.InterpolationMatrix([0.5]), 1e-15);
        Assert.Empty(axis.InterpolationMatrix([]));
    }
}
