namespace Hgf.Runtime.Tests.Contraction;

public class PointQueryTests
{
    // One and two dimensions sum Chebyshev coefficients; three use weights.
    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(2, 2)]
    [InlineData(3, 2)]
    public void BlocksAndSingleQueriesAgreeWithResamplingInsideOutsideAndOnNodes(int dimension, int outputs)
    {
        var random = new Random(dimension);
        var from = new TensorGrid([.. Enumerable.Range(0, dimension).Select(axis => GridAxis.Chebyshev(1, 3, 18 + axis))]);
        var to = new TensorGrid([.. from.Axes.Select(axis => GridAxis.FromNodes([0.999, 1, 1.2, axis[7], 2.1, 2.5, 2.9, 3]))]);
        double[] values = random.NextSigned((int)from.Count * outputs), points = new double[to.Count * dimension];
        var fit = GridInterpolant.Fit(from, values, new() { Epsilon = 0.1, Outside = OutsidePolicy.Extrapolate }, outputs);
        double[] expected = new double[to.Count * outputs], singly = new double[expected.Length];
        fit.Resample(to, expected);
        for (int i = 0; i < to.Count; i++)
        {
            to.GetPoint(i, points.AsSpan(i * dimension, dimension));
            fit.Evaluate(points.AsSpan(i * dimension, dimension), singly.AsSpan(i * outputs, outputs));
        }

        double[] together = fit.EvaluateMany(points);
        Numbers.AssertClose(expected, together, 1e-13);
        Numbers.AssertClose(expected, singly, 1e-13);
        Assert.Equal(values[^outputs..], together[^outputs..]);
        Assert.Equal(values[^outputs..], singly[^outputs..]);
    }
}
