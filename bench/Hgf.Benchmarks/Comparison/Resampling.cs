using Hgf.Benchmarks.Peers;

namespace Hgf.Benchmarks.Comparison;

/// <summary>Grid to grid: against the peers, and against the machine's limit.</summary>
internal static unsafe class Resampling
{
    /// <summary>A job below this many flops runs on one core, and is held to one core's limit.</summary>
    private const double OneCoreFlops = 2e6;

    public static void AgainstPeers(IEnumerable<Shape> shapes)
    {
        Table.Header("Shape", "Hgf", "Share of limit", "MKL chain", "MKL fused", "OpenBLAS chain", "OpenBLAS fused");
        double[][] ratios = [.. shapes.Select(AgainstPeers)];
        Table.Row(["geometric mean", "", "", .. ratios[0].Select((_, i) => Math.Exp(ratios.Average(row => Math.Log(row[i]))))]);
    }

    /// <summary>Hgf alone: what more cores and single precision bring, and what a call allocates.</summary>
    public static void Scaling(IEnumerable<Shape> shapes)
    {
        Table.Header("Shape", "All cores", "One core ÷ all", "double ÷ float", "Bytes allocated, one core");
        foreach (Shape shape in shapes)
        {
            GridResampler plan = shape.Plan();
            double[] values = shape.RandomValues(), results = new double[shape.OutputLength];
            (float[] singles, float[] singleResults) = (Array.ConvertAll(values, x => (float)x), new float[results.Length]);
            void OneCore() => plan.Apply(values, results, new() { MaxThreads = 1 });
            double[] times = Race.Run(() => plan.Apply(values, results), OneCore, () => plan.Apply(singles, singleResults));
            Table.Row(shape, Race.Format(times[0]), times[1] / times[0], times[0] / times[2], Costs.Allocated(OneCore));
        }
    }

    private static double[] AgainstPeers(Shape shape)
    {
        GC.Collect();
        (GridResampler plan, double[] values) = (shape.Plan(), shape.RandomValues());
        double[] results = new double[shape.OutputLength], expected = new double[results.Length];
        plan.Apply(values, expected);
        using var peer = new BlasResampler(shape);
        fixed (double* input = values, output = results)
        {
            List<Contender> contenders = [new(() => plan.Apply(values, results)), new(() => Machine.Fill(results))];
            foreach (Blas blas in Blas.All)
            {
                foreach (bool fused in new[] { false, true })
                {
                    Array.Fill(results, double.NaN);
                    contenders.Add(BestThreading(peer, blas, fused, shape.Flops, input, output));
                    Samples.RequireSame(expected, results, $"{blas.Name} on {shape}");
                }
            }

            double[] times = Race.Run([.. contenders]), ratios = [.. times[2..].Select(time => time / times[0])];
            double arithmetic = shape.Flops / Machine.PeakFlops;
            double limit = shape.Flops < OneCoreFlops ? arithmetic : Math.Max(arithmetic / Environment.ProcessorCount, times[1]);
            Table.Row([shape, Race.Format(times[0]), $"{100 * limit / times[0]:F0}%", .. ratios]);
            return ratios;
        }
    }

    /// <summary>Tries each way of using the cores, and leaves the winner's result in the output.</summary>
    private static Contender BestThreading(BlasResampler peer, Blas blas, bool fused, double flops, double* input, double* output)
    {
        Contender With(Threading threading) => new(
            fused ? () => peer.Fused(blas, threading, input, output) : () => peer.Chain(blas, threading, input, output),
            () => blas.UseThreads(threading == Threading.Library ? Environment.ProcessorCount : 1));

        // The first call maps the buffers. One thread has no chance on a large job.
        With(Threading.Library).Run();
        Contender best = Enum.GetValues<Threading>()
            .Where(threading => threading != Threading.None || flops < 1e9).Select(With).MinBy(Race.Turn)!;
        best.Prepare!();
        best.Run();
        return best;
    }
}
