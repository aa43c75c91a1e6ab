using System.Numerics;
using Hgf.Contraction;

namespace Hgf.Runtime.Tests.Contraction;

public class ContractionPlanTests
{
    [Theory]
    [InlineData(1, 700)]
    [InlineData(2, 150)]
    [InlineData(3, 40)]
    [InlineData(4, 17)]
    [InlineData(5, 10)]
    public void RandomShapesMatchThePlainLoop(int dimension, int largest)
    {
        var random = new Random(dimension);
        int Extent() => random.Next(6) == 0 ? 1 : random.Next(1, largest + 1);
        for (int trial = 0; trial < 100; trial++)
        {
            Check(random, [.. Enumerable.Range(0, dimension).Select(_ => Modes.Any(random, Extent(), Extent()))]);
        }
    }

    [Theory]
    [InlineData(new[] { 20, 20, 20 }, new[] { 53, 53, 53 })]
    [InlineData(new[] { 64, 64 }, new[] { 256, 256 })]
    [InlineData(new[] { 512, 511 }, new[] { 99, 401 })]
    [InlineData(new[] { 700, 600 }, new[] { 30, 50 })]
    [InlineData(new[] { 6, 300, 100 }, new[] { 203, 20, 10 })]
    [InlineData(new[] { 9, 9, 40, 40 }, new[] { 1, 1, 300, 300 })]
    [InlineData(new[] { 16, 16, 16, 16, 16 }, new[] { 7, 6, 9, 8, 7 })]
    [InlineData(new[] { 7, 90000 }, new[] { 7, 2 })]
    [InlineData(new[] { 3, 400 }, new[] { 2, 5000 })]
    [InlineData(new[] { 7, 9, 8, 7 }, new[] { 37, 41, 35, 43 })]
    [InlineData(new[] { 7, 1400, 15 }, new[] { 30, 3, 600 })]
    [InlineData(new[] { 6, 6, 6, 6, 111 }, new[] { 12, 9, 9, 7, 130 })]
    public void ShapesThatAreSpreadMatchThePlainLoop(int[] nodes, int[] points)
    {
        var random = new Random(nodes.Sum());
        Check(random, [.. points.Zip(nodes, (m, n) => Modes.Dense(random, m, n))]);
        Check(random, [.. points.Zip(nodes, (m, n) => Modes.Centrosymmetric(random, m, n))]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFewLongMirroredLinesMatchThePlainLoop(bool isScaled)
    {
        var random = new Random(3);
        ModeMatrix last = Modes.Centrosymmetric(random, 1101, 499, isScaled);
        Check(random, [last]);
        Check(random, [Modes.Dense(random, 3, 1), last]);
        Check(random, [Modes.Dense(random, 3, 1), Modes.Dense(random, 1, 400), last]);
    }

    [Theory]
    [InlineData(new[] { 11, 10, 99, 101 }, new[] { 13, 10, 99, 101 })]
    [InlineData(new[] { 110, 100, 97 }, new[] { 120, 100, 97 })]
    [InlineData(new[] { 2, 30, 35, 35, 33 }, new[] { 2, 30, 35, 35, 33 })]
    public void ModesThatWorkInPlaceMatchThePlainLoop(int[] nodes, int[] points)
    {
        var random = new Random(nodes[0]);
        foreach (Func<Random, int, int, ModeMatrix> create in new[] { Modes.Dense, Modes.Centrosymmetric })
        {
            ModeMatrix[] modes = [.. points.Zip(nodes, (m, n) => create(random, m, n))];
            ModeOrder[] orders = ModeOrder.Choose(Array.ConvertAll(modes, ModeStructure.Of), TileFamily<double>.WidestLanes, 8);
            Assert.Contains(orders, order => order.IsInPlace);
            Check(random, modes);
        }
    }

    [Theory]
    [InlineData(2, 90)]
    [InlineData(300, 12)]
    public void LeadingModesThatOnlyCopyMatchThePlainLoop(int slices, int nodes)
    {
        var random = new Random(slices);
        ModeMatrix[] copies = [ModeMatrix.Identity(slices), ModeMatrix.Identity(1)];
        Check(random, [.. copies, Modes.Dense(random, 5 * nodes, nodes), Modes.Centrosymmetric(random, 3 * nodes, nodes + 1)]);
        Check(random, [.. copies, Modes.Centrosymmetric(random, 40 * nodes, nodes)]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LongBandedAxesMatchThePlainLoop(bool shuffled)
    {
        var random = new Random(7);
        Check(random, [Modes.Banded(random, 500, 900, 300, shuffled), Modes.Banded(random, 300, 700, 60, shuffled)]);
        Check(random, [Modes.Banded(random, 20_000, 1_000_000, 100, shuffled)]);
    }

    [Theory]
    [InlineData(1, 9000, 20_001)]
    [InlineData(2, 130, 259)]
    [InlineData(2, 400, 803)]
    [InlineData(2, 300, 41)]
    [InlineData(3, 37, 50)]
    public void NarrowBandsMatchThePlainLoop(int dimension, int nodes, int points)
    {
        var random = new Random(points);
        foreach (int run in (int[])[1, 4, 4, 4, 12, 12])
        {
            Check(random, [.. Enumerable.Range(0, dimension).Select(_ => Modes.Banded(random, points, nodes, run, false))]);
        }
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 3)]
    [InlineData(-1, 1)]
    [InlineData(1, 3)]
    public void BandsThatFallOrWanderMatchThePlainLoop(int slope, int wander)
    {
        const int Points = 100;
        var random = new Random(wander);
        ModeRow[] rows = [.. Enumerable.Range(0, Points).Select(i => new ModeRow(
            Points + (slope * i / 2) + random.Next(wander + 1), random.NextSigned(random.Next(5))))];
        Check(random, [Modes.Dense(random, 6, 3), new ModeMatrix(2 * Points, rows)]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void MemoryFollowsTheBand(bool shuffled)
    {
        var random = new Random(8);
        ModeMatrix[] modes = [Modes.Banded(random, 4000, 100_000, 100, shuffled), Modes.Dense(random, 8, 8)];
        long before = GC.GetAllocatedBytesForCurrentThread();
        _ = new ContractionPlan<double>(modes);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2 * 4000 * 100 * sizeof(double));
    }

    [Theory]
    [InlineData(8, 12)]
    [InlineData(35, 70)]
    public void RepeatedUseOnOneThreadAllocatesNothing(int nodes, int points)
    {
        ContractionPlan<double> plan = Cube(nodes, points, out double[] input, out double[] output);
        var oneThread = new ExecutionOptions { MaxThreads = 1 };
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            plan.Apply(input, output, oneThread);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first call fills the pool, and a test on another thread may take from it.
        Assert.Equal(0, Enumerable.Range(0, 5).Min(_ => Allocated()));
    }

    [Theory]
    [InlineData(4, 1)]
    [InlineData(90, 1)]
    [InlineData(90, 3)]
    public void ProgressRisesToOne(int extent, int threads)
    {
        var shares = new List<double>();
        ContractionPlan<double> plan = Cube(extent, extent, out double[] input, out double[] output);
        plan.Apply(input, output, new() { MaxThreads = threads, Progress = new Callback(shares.Add) });
        Assert.Equal(shares.Order(), shares);
        Assert.Equal(1, shares[^1]);
    }

    [Fact]
    public void CancellationStopsTheWorkPartWay()
    {
        using var source = new CancellationTokenSource();
        ContractionPlan<double> plan = Cube(90, 200, out double[] input, out double[] output);
        var execution = new ExecutionOptions { CancellationToken = source.Token, Progress = new Callback(_ => source.Cancel()) };
        Assert.Throws<OperationCanceledException>(() => plan.Apply(input, output, execution with { MaxThreads = 2 }));
        Assert.Contains(0, output);
    }

    [Fact]
    public void BadArgumentsAreRefused()
    {
        ContractionPlan<double> plan = Cube(3, 3, out double[] input, out double[] output);
        Assert.Throws<ArgumentException>("input", () => plan.Apply(input.AsSpan(1), output, default));
        Assert.Throws<ArgumentException>("output", () => plan.Apply(input, output.AsSpan(1), default));
        Assert.Throws<ArgumentException>("output", () => plan.Apply(input, input, default));
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            new ContractionPlan<double>([.. Enumerable.Repeat(ModeMatrix.Identity(2), 6)]));
        Assert.Throws<ArgumentException>(() => new ContractionPlan<double>([.. Enumerable.Repeat(ModeMatrix.Identity(100), 5)]));
        Assert.Throws<ArgumentException>(() => new ContractionPlan<double>([new(3, [new ModeRow(2, new double[2])])]));
        ModeMatrix lopsided = Modes.Dense(new(1), 8, 8);
        Assert.Throws<ArgumentException>(() => new ContractionPlan<double>([lopsided.WithScales(new double[8])]));
        Assert.Throws<InvalidOperationException>(() => new ContractionPlan<double>([lopsided], isFolded: true));
    }

    private static ContractionPlan<double> Cube(int nodes, int points, out double[] input, out double[] output)
    {
        var random = new Random(1);
        (input, output) = (random.NextSigned(nodes * nodes * nodes), new double[points * points * points]);
        return new([.. Enumerable.Repeat(Modes.Dense(random, points, nodes), 3)]);
    }

    private static void Check(Random random, ModeMatrix[] modes)
    {
        double[] values = random.NextSigned(modes.Aggregate(1, (size, mode) => size * mode.Columns));
        double[] expected = Modes.Apply(modes, values);
        Check<double>(modes, values, expected, 1e-13);
        Check<float>(modes, values, expected, 3e-5);
    }

    private static void Check<T>(ModeMatrix[] modes, double[] values, double[] expected, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var plan = new ContractionPlan<T>(modes);
        var input = new Guarded<T>(values);
        double[] Run(int threads)
        {
            var output = new Guarded<T>(expected.Length);

            // A brief plan is shared only with threads that are awake.
            Workers.For(threads, new() { MaxThreads = threads }, _ => { });
            plan.Apply(input.Span, output.Span, new() { MaxThreads = threads });
            return output.Read();
        }

        double[] serial = Run(1);
        Numbers.AssertClose(expected, serial, tolerance);
        Numbers.AssertClose(serial, Run(2), 0);
        Numbers.AssertClose(serial, Run(13), 0);
    }

    private sealed class Callback(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }
}
