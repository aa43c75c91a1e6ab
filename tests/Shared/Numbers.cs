namespace Hgf.Testing;

internal static class Numbers
{
    /// <summary>Uniform numbers in [-1, 1).</summary>
    public static double[] NextSigned(this Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextDouble()) - 1)];

    /// <summary>Fails on the first pair further apart than <paramref name="tolerance"/>, or holding a NaN.</summary>
    public static void AssertClose(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int i = 0; i < expected.Length; i++)
        {
            double error = Math.Abs(expected[i] - actual[i]);
            if (!(error <= tolerance))
            {
                Assert.Fail($"At {i}: expected {expected[i]:R}, got {actual[i]:R}; error {error:E2} > {tolerance:E2}.");
            }
        }
    }

    public static double RmsError(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Math.Sqrt(expected.Zip(actual, (e, a) => (e - a) * (e - a)).Average());
}
