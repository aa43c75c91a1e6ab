using System.Numerics;

namespace Hgf.Generators.Tests;

public class FixedShapeResultTests
{
    private const int Guard = 20;

    [Theory]
    [InlineData(1, 70)]
    [InlineData(2, 20)]
    [InlineData(3, 9)]
    [InlineData(4, 5)]
    [InlineData(5, 4)]
    public void RandomShapesMatchTheFormulaAtEveryWidth(int dimension, int largest)
    {
        var random = new Random(dimension);
        int[] Counts() => [.. Enumerable.Range(0, dimension).Select(_ => random.Next(1, largest + 1))];
        for (int trial = 0; trial < 2; trial++)
        {
            Check<double>(Counts(), Counts(), 1e-14);
            Check<float>(Counts(), Counts(), 1e-5);
        }
    }

    [Theory]
    [InlineData(new[] { 4, 4 }, new[] { 6, 6 })]
    [InlineData(new[] { 6, 6, 6 }, new[] { 8, 8, 8 })]
    [InlineData(new[] { 9, 10, 11 }, new[] { 13, 7, 19 })]
    [InlineData(new[] { 7, 11 }, new[] { 1, 1 })]
    [InlineData(new[] { 21, 22, 23 }, new[] { 1, 1, 1 })]
    [InlineData(new[] { 1 }, new[] { 1 })]
    public void BlocksAndTablesMatchTheFormulaAtEveryWidth(int[] nodes, int[] points) => Check<double>(nodes, points, 1e-14);

    [Theory]
    [InlineData(new[] { 20, 20 }, new[] { 53, 53 })]
    [InlineData(new[] { 8, 8, 8 }, new[] { 12, 12, 12 })]
    [InlineData(new[] { 31, 27 }, new[] { 18, 75 })]
    [InlineData(new[] { 101 }, new[] { 75 })]
    [InlineData(new[] { 3, 15, 7 }, new[] { 30, 13, 6 })]
    public void BlocksThatMayBeMirroredMatchTheFormulaAtEveryWidth(int[] nodes, int[] points)
    {
        Check<double>(nodes, points, 1e-14);
        Check<float>(nodes, points, 1e-5);
    }

    [Fact]
    public void ASparseSymmetricMatrixKeepsSmallValuesBesideLargeOnes()
    {
        const int Size = 40;
        double[] identity = [.. Enumerable.Range(0, Size * Size).Select(i => i % (Size + 1) == 0 ? 1.0 : 0)];
        double[] values = [.. Enumerable.Range(0, Size * Size).Select(i => Math.Pow(0.7, i))];
        double[][] arguments = [values, identity, identity, new double[values.Length]];
        Type user = Compiler.Load(Source<double>([Size, Size], [Size, Size])).GetType("User");
        user.GetMethod("Run").Invoke(null, [arguments, 0, null]);
        Assert.Equal(values, arguments[^1]);
    }

    [Fact]
    public void BadArgumentsAreNamedAndNothingIsAllocated()
    {
        var run = Compiler.Load(Source<double>([2, 3], [3, 2])).GetType("User").GetMethod("Run")
            .CreateDelegate<Action<double[][], int, Delegate>>();
        double[][] Arguments() => [.. Enumerable.Range(0, 4).Select(_ => new double[6])];
        foreach ((int index, string name) in new[] { (0, "a0"), (2, "a2"), (3, "destination") })
        {
            double[][] wrong = Arguments();
            wrong[index] = new double[7];
            Assert.Contains(
                "has 7 elements, but needs 6", Assert.Throws<ArgumentException>(name, () => run(wrong, 0, null)).Message);
        }

        double[][] good = Arguments();
        Assert.Throws<ArgumentException>("destination", () => run([good[0], good[1], good[2], good[0]], 0, null));
        Assert.Throws<ArgumentException>("destination", () => run([good[0], good[1], good[2], good[2]], 0, null));
        run(good, 0, null);
        long before = GC.GetAllocatedBytesForCurrentThread();
        run(good, 0, null);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static void Check<T>(int[] nodes, int[] points, double tolerance)
        where T : IFloatingPointIeee754<T>
    {
        var random = new Random(nodes.Sum());
        Type user = Compiler.Load(Source<T>(nodes, points)).GetType("User");
        double[] values = random.NextSigned(Size(nodes));
        double[][] any = [.. nodes.Zip(points, (n, m) => random.NextSigned(n * m).Select(w => w / Math.Sqrt(n)).ToArray())];
        double[][] mirrored = [.. any.Select(w => w.Select((_, i) => w[Math.Min(i, w.Length - 1 - i)]).ToArray())];
        double[][] nearly = [.. mirrored.Select(w => (double[])[.. w[..^1], w[^1] / 2])];

        // A kernel keeps the weights of its last call, so each of these meets what the one before left.
        foreach (double[][] weights in (double[][][])[any, mirrored, nearly, [mirrored[0], .. any[1..]]])
        {
            Check<T>(user, nodes, points, values, weights, tolerance);
        }
    }

    private static void Check<T>(Type user, int[] nodes, int[] points, double[] values, double[][] weights, double tolerance)
        where T : IFloatingPointIeee754<T>
    {
        double[] expected = [.. Enumerable.Range(0, Size(points)).Select(i => Formula(nodes, points, values, weights, i))];
        T[] guard = [.. Enumerable.Repeat(T.NaN, Guard)];
        Type kernels = user.Assembly.GetTypes().Single(type => type.Namespace == "Hgf.Generated" && !type.IsNested);
        foreach (string width in new[] { null, "Vector512", "Vector256", "Vector128", "Scalar" })
        {
            T[][] arguments = [.. weights.Prepend(values).Append([.. expected.Select(_ => double.NaN)])
                .Select(numbers => (T[])[.. guard, .. numbers.Select(T.CreateTruncating), .. guard])];
            object kernel = width is null ? null : Delegate.CreateDelegate(user.GetNestedType("Kernel"), kernels, "Run" + width);
            user.GetMethod("Run").Invoke(null, [arguments, Guard, kernel]);
            Numbers.AssertClose(expected, [.. arguments[^1][Guard..^Guard].Select(double.CreateTruncating)], tolerance);
            Assert.All(arguments, array => Assert.True(array[..Guard].Concat(array[^Guard..]).All(T.IsNaN)));
        }
    }

    private static double Formula(int[] nodes, int[] points, double[] values, double[][] weights, int output)
    {
        double sum = 0;
        for (int input = 0; input < values.Length; input++)
        {
            double term = values[input];
            for (int axis = nodes.Length - 1, i = output, k = input; axis >= 0; i /= points[axis], k /= nodes[axis], axis--)
            {
                term *= weights[axis][(i % points[axis] * nodes[axis]) + (k % nodes[axis])];
            }

            sum += term;
        }

        return sum;
    }

    private static int Size(int[] counts) => counts.Aggregate((a, b) => a * b);

    // Run calls the attributed method, or one width's kernel directly, on the arrays without their guards.
    private static string Source<T>(int[] nodes, int[] points)
    {
        string type = typeof(T).Name;
        string Each(Func<int, string> item) => string.Join(", ", Enumerable.Range(0, nodes.Length + 2).Select(item));
        return $$"""
            public static partial class User
            {
                public delegate void Kernel({{Each(i => $"ref {type} a{i}")}});

                public static void Run({{type}}[][] a, int guard, Delegate kernel)
                {
                    if (kernel is null) Apply({{Each(i => $"a[{i}].AsSpan(guard..^guard)")}});
                    else ((Kernel)kernel)({{Each(i => $"ref a[{i}][guard]")}});
                }

                [FixedShape([{{string.Join(", ", nodes)}}], [{{string.Join(", ", points)}}])]
                static partial void Apply(
                    {{Each(i => i <= nodes.Length ? $"ReadOnlySpan<{type}> a{i}" : $"Span<{type}> destination")}});
            }
            """;
    }
}
