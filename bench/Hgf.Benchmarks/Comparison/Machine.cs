using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Hgf.Benchmarks.Peers;

namespace Hgf.Benchmarks.Comparison;

/// <summary>The processor, and the limits that it sets.</summary>
internal static class Machine
{
    private const int Steps = 20_000, Chains = 12, Passes = 5_000;

    /// <summary>The third-level cache of the processors measured so far. So much of an output need not reach memory.</summary>
    private const int CacheBytes = 32 << 20;

    /// <summary>A job below this many plain flops is held to one core's limit: a second gains little.</summary>
    private const double OneCoreFlops = 1e6;

    private static double s_sink;
    private static double s_peakFlops;
    private static double s_writeBandwidth;

    public static string Description =>
        $"{Processor()}, {Environment.ProcessorCount} cores; {RuntimeInformation.FrameworkDescription}, "
        + $"{(RuntimeFeature.IsDynamicCodeCompiled ? "JIT" : "NativeAOT")}, {KernelInfo.VectorBits}-bit vectors"
        + $"{(KernelInfo.UsesFusedMultiplyAdd ? " with FMA" : "")}; peak {PeakFlops() / 1e9:F0} GFLOP/s a core, "
        + $"{WriteBandwidth() / 1e9:F0} GB/s written";

    /// <summary>
    /// What one core does in a loop of independent multiply-adds. A busy host can halve a reading, and a job timed later would
    /// then pass the limit. So each call measures again, and returns the highest reading so far.
    /// </summary>
    public static double PeakFlops() => s_peakFlops = Math.Max(s_peakFlops, MeasureFlops());

    /// <summary>The least time for a job: its fewest flops at peak, or the writing of an output that no cache holds.</summary>
    public static double Limit(Shape shape)
    {
        int cores = shape.Flops < OneCoreFlops ? 1 : Environment.ProcessorCount;
        double arithmetic = shape.FewestFlops / (PeakFlops() * cores);
        double uncached = ((double)shape.OutputLength * sizeof(double)) - CacheBytes;
        return uncached > 0 ? Math.Max(arithmetic, uncached / WriteBandwidth()) : arithmetic;
    }

    /// <summary>The most bytes that all cores have written to memory in a second, by plain or streaming stores.</summary>
    private static double WriteBandwidth() => s_writeBandwidth = Math.Max(s_writeBandwidth, MeasureWrites());

    /// <summary>The rate of the fastest of many short passes, some of which have the core to themselves.</summary>
    private static double MeasureFlops()
    {
        bool isWide = KernelInfo.VectorBits == 512;
        Action pass = isWide ? MultiplyAdd<Wide> : MultiplyAdd<Narrow>;
        long fewestTicks = long.MaxValue;
        for (int i = 0; i < Passes; i++)
        {
            long start = Stopwatch.GetTimestamp();
            pass();
            fewestTicks = Math.Min(fewestTicks, Stopwatch.GetTimestamp() - start);
        }

        int lanes = isWide ? Vector512<double>.Count : Vector<double>.Count;
        return 2.0 * Steps * Chains * lanes * Stopwatch.Frequency / fewestTicks;
    }

    private static unsafe double MeasureWrites()
    {
        int cores = Environment.ProcessorCount;
        long part = 16L * CacheBytes / sizeof(double) / cores / Vector<double>.Count * Vector<double>.Count;
        using var buffer = new NativeBuffer(part * cores);
        void Plain(int core) => new Span<double>(buffer.Start + (core * part), (int)part).Fill(1);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Streaming(int core)
        {
            for (double* next = buffer.Start + (core * part), end = next + part; next < end; next += Vector<double>.Count)
            {
                Vector<double>.One.StoreAlignedNonTemporal(next);
            }
        }

        double[] times = Race.Run(() => Parallel.For(0, cores, Plain), () => Parallel.For(0, cores, Streaming));
        return part * cores * sizeof(double) / times.Min();
    }

    private static string Processor()
    {
        string[] lines = File.Exists("/proc/cpuinfo") ? File.ReadAllLines("/proc/cpuinfo") : [];
        string Field(string name) =>
            lines.FirstOrDefault(line => line.StartsWith(name, StringComparison.Ordinal))?.Split(": ")[^1] ?? "?";
        return $"{Field("model name")} (family {Field("cpu family")}, model {Field("model\t")})";
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyAdd<TSum>()
        where TSum : struct, ISum<TSum>
    {
        TSum x = TSum.Of(s_sink), a = TSum.Of(1), b = TSum.Of(2), c = TSum.Of(3), d = TSum.Of(4), e = TSum.Of(5), f = TSum.Of(6);
        TSum g = TSum.Of(7), h = TSum.Of(8), i = TSum.Of(9), j = TSum.Of(10), k = TSum.Of(11), l = TSum.Of(12);
        for (int step = 0; step < Steps; step++)
        {
            (a, b, c, d, e, f) = (a.Plus(x), b.Plus(x), c.Plus(x), d.Plus(x), e.Plus(x), f.Plus(x));
            (g, h, i, j, k, l) = (g.Plus(x), h.Plus(x), i.Plus(x), j.Plus(x), k.Plus(x), l.Plus(x));
        }

        s_sink = 1 / (a.First + b.First + c.First + d.First + e.First + f.First + g.First + h.First + i.First + j.First + k.First
            + l.First);
    }

    private interface ISum<TSelf>
    {
        double First { get; }

        static abstract TSelf Of(double value);

        /// <summary>This sum plus x².</summary>
        TSelf Plus(TSelf x);
    }

    private readonly record struct Wide(Vector512<double> Value) : ISum<Wide>
    {
        public double First => Value[0];

        public static Wide Of(double value) => new(Vector512.Create(value));

        public Wide Plus(Wide x) => new(Vector512.MultiplyAddEstimate(x.Value, x.Value, Value));
    }

    private readonly record struct Narrow(Vector<double> Value) : ISum<Narrow>
    {
        public double First => Value[0];

        public static Narrow Of(double value) => new(Vector.Create(value));

        public Narrow Plus(Narrow x) => new(Vector.MultiplyAddEstimate(x.Value, x.Value, Value));
    }
}
