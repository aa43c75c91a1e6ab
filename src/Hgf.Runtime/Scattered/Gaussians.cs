using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hgf.Contraction;

namespace Hgf.Scattered;

/// <summary>A Gaussian exp(-‖z - zₖ‖²) for each node, where z = εu. They are evaluated a vector of nodes at a time.</summary>
internal sealed class Gaussians
{
    /// <summary>
    /// The distance at which a Gaussian, below 10⁻¹⁴⁰, counts as zero. Products of two then never go subnormal.
    /// </summary>
    public const double Reach = 18;

    // z for each axis and node, padded to whole vectors.
    private readonly Vector<double>[][] _centers;

    public Gaussians(Frame frame, double[] points)
    {
        (Frame, Points, Count) = (frame, points, points.Length / frame.Dimension);
        _centers = new Vector<double>[frame.Dimension][];
        for (int axis = 0; axis < frame.Dimension; axis++)
        {
            _centers[axis] = new Vector<double>[PaddedCount / Vector<double>.Count];
            Span<double> z = MemoryMarshal.Cast<Vector<double>, double>(_centers[axis].AsSpan());
            for (int k = 0; k < Count; k++)
            {
                z[k] = frame.Epsilon[axis] * frame.Coordinate(Node(k), axis);
            }
        }
    }

    public Frame Frame { get; }

    /// <summary>The nodes in the user's coordinates.</summary>
    public double[] Points { get; }

    public int Count { get; }

    /// <summary>The length of the rows that <see cref="Evaluate"/> fills.</summary>
    public int PaddedCount => (Count + Vector<double>.Count - 1) & -Vector<double>.Count;

    /// <summary>
    /// exp(-x) for x ≥ 0, to about a unit in the last place. It leaves out the special cases of Vector.Exp, for speed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Decay(Vector<double> x)
    {
        // Adding the shifter rounds -x / ln 2 to a whole k, and leaves the exponent field of 2ᵏ in the last bits.
        const double Shifter = (3L << 51) + 1023;
        const double Log2High = 0.6931471803691238, Log2Low = 1.9082149292705877e-10;
        Vector<double> shifted = Vector.MultiplyAddEstimate(x, new(-1 / (Log2High + Log2Low)), new(Shifter));
        Vector<double> k = shifted - new Vector<double>(Shifter);
        Vector<double> r = Vector.MultiplyAddEstimate(k, new(-Log2Low), Vector.MultiplyAddEstimate(k, new(-Log2High), -x));

        // Taylor's series for |r| ≤ ln 2 / 2, in pairs of terms, which halves the chain of dependent steps.
        Vector<double> r2 = r * r;
        Vector<double> sum = Pair(r, 1.0 / 479001600, 1.0 / 6227020800);
        sum = Vector.MultiplyAddEstimate(sum, r2, Pair(r, 1.0 / 3628800, 1.0 / 39916800));
        sum = Vector.MultiplyAddEstimate(sum, r2, Pair(r, 1.0 / 40320, 1.0 / 362880));
        sum = Vector.MultiplyAddEstimate(sum, r2, Pair(r, 1.0 / 720, 1.0 / 5040));
        sum = Vector.MultiplyAddEstimate(sum, r2, Pair(r, 1.0 / 24, 1.0 / 120));
        sum = Vector.MultiplyAddEstimate(sum, r2, Pair(r, 1.0 / 2, 1.0 / 6));
        sum = Vector<double>.One + Vector.MultiplyAddEstimate(sum, r2, r);
        Vector<double> decay = sum * Vector.AsVectorDouble(Vector.AsVectorInt64(shifted) << 52);
        return decay & Vector.AsVectorDouble(Vector.LessThan(x, new(Reach * Reach)));
    }

    public ReadOnlySpan<double> Node(int k) => Points.AsSpan(k * Frame.Dimension, Frame.Dimension);

    /// <summary>The Gaussians at one point, from the vector that holds node <paramref name="first"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> point, Span<double> row, int first = 0)
    {
        int start = first / Vector<double>.Count;
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(row[..PaddedCount])[start..];
        sums.Clear();
        for (int axis = 0; axis < _centers.Length; axis++)
        {
            var z = new Vector<double>(Frame.Epsilon[axis] * Frame.Coordinate(point, axis));
            ReadOnlySpan<Vector<double>> centers = _centers[axis].AsSpan(start, sums.Length);
            bool isLast = axis == _centers.Length - 1;
            for (int k = 0; k < sums.Length; k++)
            {
                Vector<double> distance = z - centers[k];
                Vector<double> sum = Vector.MultiplyAddEstimate(distance, distance, sums[k]);
                sums[k] = isLast ? Decay(sum) : sum;
            }
        }
    }

    /// <summary>Turns the Gaussians at a point into a derivative of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Differentiate(ReadOnlySpan<double> point, Partial[] partials, Span<double> row)
    {
        using var scratch = new Scratch<Vector<double>>(2 * _centers[0].Length);
        Span<Vector<double>> sum = scratch.Span[.._centers[0].Length];
        Span<Vector<double>> term = scratch.Span[_centers[0].Length..];
        sum.Clear();
        foreach ((double factor, int[] orders) in partials)
        {
            term.Fill(new(factor));
            for (int axis = 0; axis < orders.Length; axis++)
            {
                MultiplyByDerivative(Frame.Coordinate(point, axis), axis, orders[axis], term);
            }

            for (int k = 0; k < sum.Length; k++)
            {
                sum[k] += term[k];
            }
        }

        Span<Vector<double>> values = MemoryMarshal.Cast<double, Vector<double>>(row[..PaddedCount]);
        for (int k = 0; k < sum.Length; k++)
        {
            values[k] *= sum[k];
        }
    }

    /// <summary>A derivative in u of the Gaussians' factors along one axis.</summary>
    public void EvaluateFactors(double u, int axis, int order, Span<double> row)
    {
        Span<Vector<double>> factors = MemoryMarshal.Cast<double, Vector<double>>(row[..PaddedCount]);
        for (int k = 0; k < factors.Length; k++)
        {
            Vector<double> distance = new Vector<double>(Frame.Epsilon[axis] * u) - _centers[axis][k];
            factors[k] = Decay(distance * distance);
        }

        MultiplyByDerivative(u, axis, order, factors);
    }

    /// <summary>A new matrix with a row for each node and a column for each point.</summary>
    public MatrixView Sample(double[] points)
    {
        int d = Frame.Dimension;
        var samples = new MatrixView(Count, points.Length / d);
        double[] row = new double[PaddedCount];
        for (int i = 0; i < samples.Columns; i++)
        {
            Evaluate(points.AsSpan(i * d, d), row);
            Strided.Scatter<double>(row.AsSpan(0, Count), samples.Data.AsSpan(i), samples.Columns);
        }

        return samples;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Pair(Vector<double> r, double even, double odd) =>
        Vector.MultiplyAddEstimate(r, new(odd), new(even));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyByDerivative(double u, int axis, int order, Span<Vector<double>> row)
    {
        var z = new Vector<double>(Frame.Epsilon[axis] * u);
        double chain = Math.Pow(Frame.Epsilon[axis], order);
        for (int k = 0; k < row.Length && order > 0; k++)
        {
            Vector<double> distance = Vector.ClampNative(z - _centers[axis][k], new(-Reach), new(Reach));
            row[k] *= chain * AxisFunctions.GaussianDerivative(distance, order);
        }
    }
}
