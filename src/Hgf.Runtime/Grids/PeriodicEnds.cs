using System.Numerics;
using System.Numerics.Tensors;
using Hgf.Axes;

namespace Hgf.Grids;

/// <summary>The periodic axes of a grid whose last node repeats the first, a period later. A fit leaves that node out.</summary>
internal sealed class PeriodicEnds
{
    /// <summary>A last node within this share of the end gaps from the first one's image is that image: 6.2832 is 2π.</summary>
    private const double SameNode = 0.01;

    /// <summary>
    /// Values within this share of the range are the same. It allows for single precision and for six decimals.
    /// </summary>
    private const double SameValue = 1e-5;

    private readonly TensorGrid _grid;
    private readonly Domain _domain;
    private readonly bool _hasRepeats;

    /// <exception cref="ArgumentException">A period does not suit the nodes of its axis.</exception>
    public PeriodicEnds(TensorGrid grid, Domain domain)
    {
        _grid = grid;
        _domain = domain;
        Frames = new AxisFrame[grid.Dimension];
        for (int axis = 0; axis < Frames.Length; axis++)
        {
            double[] nodes = grid.Axes[axis].NodeArray;
            Frames[axis] = new(domain.Periods[axis] > 0 ? DistinctNodes(axis) : nodes, domain.Periods[axis]);
            _hasRepeats |= IsRepeated(axis);
        }
    }

    /// <summary>The frame of each axis, without the repeated nodes.</summary>
    public AxisFrame[] Frames { get; }

    /// <summary>Throws unless the values at each repeated node are those at the first.</summary>
    public void RequireSame<T>(ReadOnlySpan<T> field, string name)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int stride = field.Length;
        for (int axis = 0; _hasRepeats && axis < Frames.Length; axis++)
        {
            int block = stride;
            stride /= _grid.Axes[axis].Count;
            T tolerance = T.Zero;
            for (int line = 0; IsRepeated(axis) && line < field.Length / block * stride; line++)
            {
                int first = (line / stride * block) + (line % stride);
                T start = field[first];
                T end = field[first + block - stride];

                // The range takes a pass over the field, which ends that agree exactly do not need.
                tolerance = start != end && tolerance == T.Zero ? Tolerance(field) : tolerance;
                if (T.Abs(start - end) > tolerance)
                {
                    throw Conflict(axis, Invariant($"{start} and {end}"), name);
                }
            }
        }
    }

    /// <summary>A field without the repeated nodes. For smoothing, the first takes the mean of the two measurements.</summary>
    public ReadOnlyMemory<double> Drop(ReadOnlyMemory<double> field, bool averages)
    {
        int stride = field.Length;
        for (int axis = 0; axis < Frames.Length; axis++)
        {
            int block = stride;
            stride /= _grid.Axes[axis].Count;
            if (!IsRepeated(axis))
            {
                continue;
            }

            int kept = block - stride;
            double[] shorter = new double[field.Length / block * kept];
            for (int i = 0; i < field.Length / block; i++)
            {
                ReadOnlySpan<double> source = field.Span.Slice(i * block, block);
                source[..kept].CopyTo(shorter.AsSpan(i * kept));
                for (int j = 0; averages && j < stride; j++)
                {
                    shorter[(i * kept) + j] = (source[j] / 2) + (source[kept + j] / 2);
                }
            }

            field = shorter;
        }

        return field;
    }

    private static T Tolerance<T>(ReadOnlySpan<T> field)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T share = T.CreateTruncating(SameValue);
        T size = T.Abs(TensorPrimitives.MaxMagnitude(field));
        T rounding = T.CreateTruncating(4) * (T.BitIncrement(size) - size);
        return (share * TensorPrimitives.Max(field)) - (share * TensorPrimitives.Min(field)) + rounding;
    }

    private bool IsRepeated(int axis) => Frames[axis].Nodes.Length < _grid.Axes[axis].Count;

    private double[] DistinctNodes(int axis)
    {
        double[] nodes = _grid.Axes[axis].NodeArray;
        double period = _domain.Periods[axis];
        double span = Math.Abs(nodes[^1] - nodes[0]);
        double slack = nodes.Length < 2 ? 0 : SameNode * Math.Min(Math.Abs(nodes[1] - nodes[0]), Math.Abs(nodes[^1] - nodes[^2]));
        if (span > period + slack)
        {
            throw Require.BadOption(
                Invariant($"The nodes of {_domain.Describe(axis)} span {span}, which is more than its period of {period}. ")
                + "Keep the nodes of one period.");
        }

        nodes = span >= period - slack ? nodes[..^1] : nodes;
        return nodes.Length >= 2 && double.IsFinite(Math.Abs(nodes[0]) + period)
            ? nodes
            : throw Require.BadOption(
                $"A periodic axis needs two different nodes in a period, but {_domain.Describe(axis)} has not.");
    }

    private ArgumentException Conflict(int axis, string values, string name)
    {
        GridAxis nodes = _grid.Axes[axis];
        return new(
            Invariant($"The nodes {nodes[0]} and {nodes[nodes.Count - 1]} of {_domain.Describe(axis)} are a period apart, ")
            + $"but have different values: {values}. Check the period, leave the last node out, or use smoothing.",
            name);
    }
}
