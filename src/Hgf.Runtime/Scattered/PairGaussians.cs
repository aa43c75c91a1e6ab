using System.Runtime.CompilerServices;
using Hgf.LinearAlgebra;

namespace Hgf.Scattered;

/// <summary>
/// <see cref="Gaussians"/> in double-double. So are the coordinates z, since rounding them would move the nodes off
/// any lattice or line on which they lie.
/// </summary>
internal sealed class PairGaussians
{
    private readonly PairVector[][] _centers;

    public PairGaussians(Frame frame, double[] points)
    {
        int d = frame.Dimension;
        (Frame, Points, Count) = (frame, points, points.Length / d);
        _centers = new PairVector[d][];
        for (int axis = 0; axis < d; axis++)
        {
            _centers[axis] = new PairVector[Vectors];
            for (int k = 0; k < Count; k++)
            {
                PairRow.Set(_centers[axis], k, Coordinate(points.AsSpan(k * d, d), axis));
            }
        }
    }

    private PairGaussians(PairGaussians other) =>
        (Frame, Points, Count, _centers) = (other.Frame.Centered(), [], other.Count, other._centers);

    public Frame Frame { get; }

    public double[] Points { get; }

    public int Count { get; }

    /// <summary>The length of a whole row.</summary>
    public int Vectors => PairRow.Vectors(Count);

    /// <summary>The same Gaussians as functions of x - Center, for evaluation only.</summary>
    public PairGaussians Centered() => new(this);

    /// <summary>The Gaussians at one point. A short row gets the last of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> point, Span<PairVector> row)
    {
        row.Clear();
        for (int axis = 0; axis < _centers.Length; axis++)
        {
            PairVector z = Coordinate(point, axis);
            ReadOnlySpan<PairVector> centers = _centers[axis].AsSpan(^row.Length);
            for (int k = 0; k < row.Length; k++)
            {
                PairVector distance = z - centers[k];
                row[k] -= distance * distance;
            }
        }

        PairVector.Exp(row);
    }

    /// <summary>Turns the Gaussians at a point into a derivative of them.</summary>
    public void Differentiate(ReadOnlySpan<double> point, Partial[] partials, Span<PairVector> row)
    {
        Span<PairVector> z = stackalloc PairVector[point.Length];
        for (int axis = 0; axis < z.Length; axis++)
        {
            z[axis] = Coordinate(point, axis);
        }

        for (int k = 0; k < row.Length; k++)
        {
            PairVector sum = default;
            foreach ((double factor, int[] orders) in partials)
            {
                var term = new PairVector(factor);
                for (int axis = 0; axis < z.Length; axis++)
                {
                    term = Derivative(term, z[axis] - _centers[axis][k], Frame.Epsilon[axis], orders[axis]);
                }

                sum += term;
            }

            row[k] *= sum;
        }
    }

    /// <summary>In an aligned frame, the Gaussians' factors along one axis, at an offset from the centre.</summary>
    public void EvaluateFactors(double offset, int axis, Span<PairVector> row)
    {
        PairVector z = new PairVector(Frame.Map(axis, axis)) * new PairVector(offset) * new PairVector(Frame.Epsilon[axis]);
        for (int k = 0; k < row.Length; k++)
        {
            PairVector distance = z - _centers[axis][k];
            row[k] = -(distance * distance);
        }

        PairVector.Exp(row);
    }

    /// <summary>The recurrence of <see cref="AxisFunctions.GaussianDerivative"/>, times εᵒʳᵈᵉʳ and a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static PairVector Derivative(PairVector factor, PairVector z, double epsilon, int order)
    {
        (PairVector previous, PairVector current) = (default, factor);
        for (int k = 0; k < order; k++)
        {
            PairVector next = new PairVector(-2 * epsilon) * ((z * current) + (new PairVector(k) * previous));
            (previous, current) = (new PairVector(epsilon) * current, next);
        }

        return current;
    }

    /// <summary>z in every lane. Only differences of z matter, so the frame's shift is left out.</summary>
    private PairVector Coordinate(ReadOnlySpan<double> point, int axis)
    {
        PairVector u = default;
        for (int j = 0; j < point.Length; j++)
        {
            u += new PairVector(Frame.Map(axis, j)) * (new PairVector(point[j]) - new PairVector(Frame.Center[j]));
        }

        return u * new PairVector(Frame.Epsilon[axis]);
    }
}
