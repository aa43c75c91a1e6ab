using System.Buffers;
using System.Numerics;
using System.Numerics.Tensors;
using Hgf.Bases;
using Hgf.Contraction;

namespace Hgf.Grids;

/// <summary>Evaluates a fit on a grid at scattered queries.</summary>
internal sealed class GridPointEvaluator
{
    /// <summary>The queries contracted together. Their weights on all axes then stay in the first-level cache.</summary>
    private const int MaxLanes = 128;

    /// <summary>The kernel takes queries in multiples of this.</summary>
    private const int LaneMultiple = 32;

    /// <summary>Fewer queries than this go one by one.</summary>
    private const int MinBatch = 4;

    /// <summary>One query at a time costs about this many times more per weight than a block, but can skip what is outside the band.</summary>
    private const int SingleQueryPenalty = 8;

    private readonly AxisWeights[] _axes;
    private readonly ReadOnlyMemory<double>[] _tensors;
    private readonly int[] _extents;
    private readonly int _totalExtent;
    private readonly bool _isBanded;
    private readonly Lazy<MatrixView?>[,] _carriers;

    public GridPointEvaluator(AxisWeights[] axes, ReadOnlyMemory<double>[] tensors)
    {
        (_axes, _tensors, _extents) = (axes, tensors, Array.ConvertAll(axes, axis => axis.Count));
        _totalExtent = _extents.Sum();
        _carriers = new Lazy<MatrixView?>[axes.Length, Limits.MaxDerivativeOrder + 1];
        double band = 1;
        for (int i = 0; i < axes.Length; i++)
        {
            AxisWeights axis = axes[i];
            foreach (int order in Enumerable.Range(0, Limits.MaxDerivativeOrder + 1))
            {
                _carriers[i, order] = new(() => ChebyshevCarrier.TryCreate(axis, order));
            }

            double[] nodes = axis.Frame.Nodes;
            band *= axis.Row((nodes[(nodes.Length - 1) / 2] + nodes[Math.Min(nodes.Length - 1, (nodes.Length + 1) / 2)]) / 2, 0, new double[axis.Count]).Run.Length + 2;
        }

        // On a long axis, laying the weights out for a block costs more than using them, unless other axes share them.
        _isBanded = band * SingleQueryPenalty < tensors[0].Length || (axes.Length == 1 && _totalExtent > MaxLanes) || _totalExtent > 1 << 16;
        QueryCost = (2 * tensors.Length * (_isBanded ? band * SingleQueryPenalty : tensors[0].Length)) + (100.0 * _totalExtent);
    }

    public double QueryCost { get; }

    public void Evaluate(ReadOnlySpan<double> points, ReadOnlySpan<int> orders, Span<double> results)
    {
        (int dimension, int outputs) = (_axes.Length, _tensors.Length);
        int count = points.Length / dimension;
        int step = _isBanded || count < MinBatch ? 1 : MaxLanes;
        double[] buffer = ArrayPool<double>.Shared.Rent(_totalExtent);
        for (int first = 0; first < count; first += step)
        {
            int length = Math.Min(step, count - first);
            ReadOnlySpan<double> some = points.Slice(first * dimension, length * dimension);
            if (step == 1)
            {
                EvaluateOne(some, orders, results.Slice(first * outputs, outputs), buffer);
            }
            else
            {
                EvaluateLanes(some, orders, results.Slice(first * outputs, length * outputs), buffer);
            }
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    /// <summary>Contracts each tensor with one row per axis.</summary>
    public void Contract(ReadOnlySpan<ModeRow> rows, Span<double> results)
    {
        for (int output = 0; output < _tensors.Length; output++)
        {
            results[output] = Contract(_tensors[output].Span, rows, _extents);
        }
    }

    private static double Contract(ReadOnlySpan<double> tensor, ReadOnlySpan<ModeRow> rows, ReadOnlySpan<int> extents)
    {
        ModeRow row = rows[0];
        ReadOnlySpan<double> run = row.Run.Span;
        if (rows.Length == 1)
        {
            return TensorPrimitives.Dot(run, tensor.Slice(row.First, run.Length)) + ((row.Head * tensor[0]) + (row.Tail * tensor[^1]));
        }

        int stride = tensor.Length / extents[0];
        double sum = row is { Head: 0, Tail: 0 } ? 0
            : (row.Head * Contract(tensor[..stride], rows[1..], extents[1..])) + (row.Tail * Contract(tensor[^stride..], rows[1..], extents[1..]));
        for (int j = 0; j < run.Length; j++)
        {
            sum += run[j] * Contract(tensor.Slice((row.First + j) * stride, stride), rows[1..], extents[1..]);
        }

        return sum;
    }

    /// <summary>The distance from a node within which a query takes the exact row, and so gives the node's own value.</summary>
    private static double OnNode(AxisFrame frame) => 1e-17 * frame.Width;

    private static double ToUnit(AxisFrame frame, double x) => (x - ((frame.Nodes[0] + frame.Nodes[^1]) / 2)) * (2 / frame.Width);

    private void EvaluateOne(ReadOnlySpan<double> point, ReadOnlySpan<int> orders, Span<double> results, double[] buffer)
    {
        Span<ModeRow> rows = [default, default, default, default, default];
        for (int i = 0, offset = 0; i < _axes.Length; offset += _extents[i++])
        {
            AxisWeights axis = _axes[i];
            double[] nodes = axis.Frame.Nodes;
            double x = axis.Frame.ToLocal(point[i]);
            Memory<double> weights = buffer.AsMemory(offset, axis.Count);
            if (_carriers[i, orders[i]].Value is { } series && x > nodes[0] && x < nodes[^1]
                && Math.Abs(x - nodes[axis.Basis.NearestNode(x)]) > OnNode(axis.Frame))
            {
                SumSeries(series, ToUnit(axis.Frame, x), weights.Span);
                rows[i] = new(0, weights);
            }
            else
            {
                rows[i] = axis.Row(x, orders[i], weights);
            }
        }

        Contract(rows[.._axes.Length], results);
    }

    private static void SumSeries(MatrixView series, double t, Span<double> weights)
    {
        Span<double> chebyshev = stackalloc double[series.Columns];
        for (int n = 0; n < chebyshev.Length; n++)
        {
            chebyshev[n] = n == 0 ? 1 : n == 1 ? t : (2 * t * chebyshev[n - 1]) - chebyshev[n - 2];
        }

        for (int j = 0; j < weights.Length; j++)
        {
            weights[j] = TensorPrimitives.Dot<double>(series.Row(j), chebyshev);
        }
    }

    private void EvaluateLanes(ReadOnlySpan<double> points, ReadOnlySpan<int> orders, Span<double> results, double[] buffer)
    {
        int count = points.Length / _axes.Length;
        int lanes = (count + LaneMultiple - 1) / LaneMultiple * LaneMultiple;
        double[] weights = ArrayPool<double>.Shared.Rent(_totalExtent * lanes);
        Span<double> x = stackalloc double[lanes];
        for (int i = 0, offset = 0; i < _axes.Length; offset += _extents[i++] * lanes)
        {
            AxisFrame frame = _axes[i].Frame;
            for (int q = 0; q < lanes; q++)
            {
                x[q] = frame.ToLocal(points[(Math.Min(q, count - 1) * _axes.Length) + i]);
            }

            FillWeights(i, orders[i], x, count, new(weights, offset, _extents[i], lanes, lanes, 1), buffer);
        }

        for (int output = 0; output < _tensors.Length; output++)
        {
            PointContraction.Contract(_tensors[output].Span, _extents, weights.AsSpan(0, _totalExtent * lanes), lanes, x);
            Strided.Scatter(x[..count], results[output..], _tensors.Length);
        }

        ArrayPool<double>.Shared.Return(weights);
    }

    /// <summary>Writes a column of weights for each query: from the series where it serves, else from the exact row.</summary>
    private void FillWeights(int index, int order, ReadOnlySpan<double> x, int count, MatrixView weights, double[] buffer)
    {
        AxisWeights axis = _axes[index];
        Span<long> needsRow = stackalloc long[x.Length];
        if (_carriers[index, order].Value is { } series)
        {
            double[] chebyshev = ArrayPool<double>.Shared.Rent(series.Columns * x.Length);
            FillChebyshev(axis.Frame, x, series.Columns, chebyshev, needsRow);
            MatrixProduct.Multiply(series, new(chebyshev, series.Columns, x.Length), weights);
            ArrayPool<double>.Shared.Return(chebyshev);
        }
        else
        {
            needsRow.Fill(-1);
        }

        for (int q = 0; q < x.Length; q++)
        {
            if (needsRow[q] != 0)
            {
                ModeRow row = q < count ? axis.Row(x[q], order, buffer) : default;
                ReadOnlySpan<double> run = row.Run.Span;
                for (int j = 0; j < weights.Rows; j++)
                {
                    weights[j, q] = (uint)(j - row.First) < (uint)run.Length ? run[j - row.First] : 0;
                }

                weights[0, q] += row.Head;
                weights[weights.Rows - 1, q] += row.Tail;
            }
        }
    }

    /// <summary>Writes T_n at each query, and marks the queries that are outside the axis or on a node.</summary>
    private static void FillChebyshev(AxisFrame frame, ReadOnlySpan<double> x, int terms, Span<double> chebyshev, Span<long> needsRow)
    {
        double[] nodes = frame.Nodes;
        for (int q = 0; q < x.Length; q += Vector<double>.Count)
        {
            var position = new Vector<double>(x[q..]);
            Vector<double> distance = Vector.MinNative(position - Vector.Create(nodes[0]), Vector.Create(nodes[^1]) - position);
            foreach (double node in nodes)
            {
                distance = Vector.MinNative(distance, Vector.Abs(position - Vector.Create(node)));
            }

            Vector.LessThanOrEqual(distance, Vector.Create(OnNode(frame))).CopyTo(needsRow[q..]);
            Vector<double> t = (position - Vector.Create((nodes[0] + nodes[^1]) / 2)) * (2 / frame.Width);
            (Vector<double> current, Vector<double> next) = (Vector<double>.One, t);
            for (int n = 0; n < terms; n++)
            {
                current.CopyTo(chebyshev[((n * x.Length) + q)..]);
                (current, next) = (next, Vector.MultiplyAddEstimate(t + t, next, -current));
            }
        }
    }
}
