using System.Buffers;
using System.Numerics.Tensors;
using Hgf.Contraction;

namespace Hgf.Axes;

/// <summary>The weights that turn the numbers stored along one axis into values, derivatives and integrals.</summary>
internal abstract class AxisWeights(AxisFrame frame)
{
    private const string Overflow =
        "The interpolant overflows: with these nodes and this epsilon it would magnify the data more than 1e300 times. "
        + "Use automatic epsilon.";

    /// <summary>The rows built in one task.</summary>
    private const int RowsPerTask = 64;

    /// <summary>The flops that one weight costs, roughly, for deciding on threads.</summary>
    private const int WeightCost = 200;

    public AxisFrame Frame => frame;

    /// <summary>How many numbers are stored along the axis.</summary>
    public abstract int Count { get; }

    /// <summary>What rebuilds the functions, without any search.</summary>
    public abstract AxisRecipe Recipe { get; }

    /// <summary>The ε of the Gaussians; zero if there are none.</summary>
    public abstract double Epsilon { get; }

    /// <summary>Whether symmetric nodes and points give a centrosymmetric matrix.</summary>
    protected virtual bool IsMirrorable => false;

    /// <summary>Whether a number is stored for each node, so that the rows of <see cref="Translates"/> are rotations.</summary>
    protected virtual bool IsRotatable => false;

    /// <summary>Writes a row out in full, with the weights so many elements apart.</summary>
    public void Expand(in ModeRow row, Span<double> dense, int stride = 1)
    {
        ReadOnlySpan<double> run = row.Run.Span;
        int count = Count;
        for (int j = 0; j < count; j++)
        {
            dense[j * stride] = ModeStructure.At(run, row.First, j);
        }

        dense[0] += row.Head;
        dense[(count - 1) * stride] += row.Tail;
    }

    /// <summary>The row for a derivative with respect to the user's coordinate, at x in the <see cref="Frame"/>.</summary>
    /// <param name="x">The point, in the frame's coordinates.</param>
    /// <param name="order">The order of the derivative.</param>
    /// <param name="buffer">Room for <see cref="Count"/> weights, into which the row points.</param>
    public ModeRow Row(double x, int order, Memory<double> buffer)
    {
        // The function is constant along an axis of one node.
        if (frame.Nodes.Length == 1)
        {
            buffer.Span[0] = 0;
            return order == 0 ? LocalRow(frame.Nodes[0], 0, 1, buffer) : new(0, buffer[..1]);
        }

        return LocalRow(frame.Wrap(x), order, order % 2 == 1 ? frame.Direction : 1, buffer);
    }

    /// <summary>The rows for points in the user's coordinates.</summary>
    /// <exception cref="ArgumentException">The weights overflow.</exception>
    public ModeMatrix Matrix(ReadOnlySpan<double> points, int order, ExecutionOptions execution)
    {
        double[] x = Array.ConvertAll(points.ToArray(), frame.ToLocal);
        if (IsRotatable && Translates.Find(frame, x) is { } translates)
        {
            return translates.Matrix(FiniteRow(translates.Model, order, new double[Count]));
        }

        // Mirrored rows cost half as much to build, and the kernels can then halve their work too.
        bool isSymmetric = Count > 1 && IsMirrorable && frame.IsSymmetric(x) && frame.IsSymmetric(frame.Nodes);
        var rows = new ModeRow[x.Length];
        int computed = isSymmetric ? (x.Length + 1) / 2 : x.Length;
        execution = Workers.ThreadsFor((double)computed * Count * WeightCost, execution with { Progress = null });
        Workers.For((computed + RowsPerTask - 1) / RowsPerTask, execution, task =>
        {
            double[] buffer = ArrayPool<double>.Shared.Rent(Count);
            for (int i = task * RowsPerTask; i < Math.Min(computed, (task + 1) * RowsPerTask); i++)
            {
                ModeRow row = FiniteRow(x[i], order, buffer);
                rows[i] = row with { Run = row.Run.ToArray() };
                if (isSymmetric)
                {
                    ModeRow mirrored = Mirror(row, order);
                    rows[^(i + 1)] = 2 * i == x.Length - 1 ? Mean(row, mirrored) : mirrored;
                }
            }

            ArrayPool<double>.Shared.Return(buffer);
        });
        return new(Count, rows);
    }

    /// <summary>
    /// The row for the integral between two of the user's coordinates, lower ≤ upper. One node has the weight 1.
    /// </summary>
    public ModeRow Integral(double lower, double upper, ExecutionOptions execution)
    {
        if (frame.Nodes.Length == 1)
        {
            return Row(frame.Nodes[0], 0, new double[Count]);
        }

        double a = frame.ToLocal(frame.Direction > 0 ? lower : upper);
        double b = frame.ToLocal(frame.Direction > 0 ? upper : lower);
        return frame.Period > 0 ? PeriodicIntegral(a, b, execution) : LocalIntegral(a, b, execution);
    }

    /// <summary>The row for a derivative with respect to the frame's coordinate, times a sign.</summary>
    protected abstract ModeRow LocalRow(double x, int order, int sign, Memory<double> buffer);

    /// <summary>The row for the integral between two of the frame's coordinates, a ≤ b.</summary>
    protected abstract ModeRow LocalIntegral(double a, double b, ExecutionOptions execution);

    private ModeRow FiniteRow(double x, int order, Memory<double> buffer)
    {
        ModeRow row = Row(x, order, buffer);
        return TensorPrimitives.IsFiniteAll(row.Run.Span) ? row : throw Require.BadOption(Overflow);
    }

    /// <summary>Whole periods, and the signed integral between the points that a and b stand for.</summary>
    private ModeRow PeriodicIntegral(double a, double b, ExecutionOptions execution)
    {
        double from = frame.Wrap(a);
        double to = frame.Wrap(b);
        double[] sum = new double[Count];
        Expand(LocalIntegral(Math.Min(from, to), Math.Max(from, to), execution), sum);
        TensorPrimitives.Multiply(sum, Math.Sign(to - from), sum);

        double periods = Math.Round((b - a - (to - from)) / frame.Period);
        if (periods != 0)
        {
            double[] whole = new double[Count];
            Expand(LocalIntegral(frame.Breaks[0], frame.Breaks[^1], execution), whole);
            TensorPrimitives.MultiplyAdd<double>(whole, periods, sum, sum);
        }

        return new(0, sum);
    }

    private ModeRow Mirror(ModeRow row, int order)
    {
        double sign = order % 2 == 0 ? 1 : -1;
        double[] run = row.Run.ToArray();
        Array.Reverse(run);
        TensorPrimitives.Multiply(run, sign, run);
        return new(Count - row.First - run.Length, run, sign * row.Tail, sign * row.Head);
    }

    /// <summary>The mean of a row and its mirror image, which is exactly its own mirror image.</summary>
    private static ModeRow Mean(ModeRow a, ModeRow b)
    {
        int first = Math.Min(a.First, b.First);
        double[] run = new double[Math.Abs(a.First - b.First) + a.Run.Length];
        foreach (ModeRow row in (ReadOnlySpan<ModeRow>)[a, b])
        {
            Span<double> part = run.AsSpan(row.First - first, row.Run.Length);
            TensorPrimitives.MultiplyAdd(row.Run.Span, 0.5, part, part);
        }

        return new(first, run, (a.Head + b.Head) / 2, (a.Tail + b.Tail) / 2);
    }
}
