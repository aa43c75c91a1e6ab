using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using Hgf.Contraction;
using Hgf.Precision;

namespace Hgf.Axes;

/// <summary>
/// An axis's weights as two steps, of which the large one is mirrored, for points that are symmetric only about their own middle.
/// </summary>
/// <remarks>
/// With x measured from the middle of the nodes x_k, the interpolant is s(x) = exp(-ε²x²) Σ a_k exp(2ε² x_k x). Let x = c + ρu
/// carry the span of the nodes to that of the points. Then s(c + ρu) is g(u) = exp(ε²(ρu² - (c + ρu)²)) times a sum of Gaussians
/// in u, on the same nodes, with the shape ε√ρ. If W' are the cardinal functions of those, then exactly
/// <code>s(c + ρu) = g(u) Σ W'_k(u) s(c + ρx_k) / g(x_k).</code>
/// A polynomial is the case ε = 0.
/// </remarks>
/// <param name="Move">From the values at the nodes to s(c + ρx_k) / g(x_k).</param>
/// <param name="Expand">From those to the points: W', with g as its scales.</param>
internal sealed record Recentring(ModeMatrix Move, ModeMatrix Expand)
{
    /// <summary>The most that the second step may magnify the rounding of the first. On Chebyshev nodes it is 2 to 5.</summary>
    private const double MaxGrowth = 5;

    /// <summary>The most ε times the axis's width. <see cref="Drifts"/> divides by a Gaussian, which must not be small.</summary>
    private const double MaxEpsilonWidth = 2.8;

    /// <summary>
    /// The split moves each inner point by a rounding or two, and rough data change by their whole size within a cell. If one
    /// rounding is at most this share of the point's cell, the results stay within 1e-12 times the amplification.
    /// </summary>
    private const double MaxSlip = 5e-13;

    /// <summary>Whether the identity holds for an axis, and would make its matrix mirrored where it is not.</summary>
    public static bool Applies(CardinalWeights weights, double[] points, InterpolationOptions options)
    {
        AxisFrame frame = weights.Frame;
        bool canMirror = ModeStructure.CanMirror(points.Length, weights.Count);
        bool isFlat = weights.Epsilon * frame.Width <= MaxEpsilonWidth;
        if (!canMirror || !isFlat || !IsWholeSpace(weights, options) || !frame.IsSymmetric(frame.Nodes))
        {
            return false;
        }

        double[] x = Array.ConvertAll(points, frame.ToLocal);
        bool isInside = Array.TrueForAll(x, at => frame.Nodes[0] <= at && at <= frame.Nodes[^1]);
        bool isCrop = isInside && x[0] != x[^1] && frame.IsSymmetric(x, x[0] + x[^1]) && !frame.IsSymmetric(x);
        double narrowest = Rounding.Unit * Math.Max(-frame.Nodes[0], frame.Nodes[^1]) / MaxSlip;
        return isCrop && x[1..^1].All(at => frame.Gap(AxisFrame.CellAt(frame.Nodes, at)) >= narrowest);
    }

    /// <summary>The two steps of an axis to which it <see cref="Applies"/>. Null if they would cost accuracy.</summary>
    /// <param name="weights">The axis.</param>
    /// <param name="points">The points, in the user's coordinates.</param>
    /// <param name="options">What the basis was built from.</param>
    /// <param name="execution">Threads and cancellation.</param>
    public static Recentring? TryCreate(
        CardinalWeights weights, double[] points, InterpolationOptions options, ExecutionOptions execution)
    {
        AxisFrame frame = weights.Frame;
        double[] nodes = frame.Nodes;
        double[] x = Array.ConvertAll(points, frame.ToLocal);
        double epsilon = weights.Epsilon;
        double middle = (nodes[0] + nodes[^1]) / 2;
        double centre = (x[0] + x[^1]) / 2;
        double rho = Math.Abs(x[^1] - x[0]) / frame.Width;
        double G(double u) => Math.Exp((rho * Math.Pow(epsilon * u, 2)) - Math.Pow(epsilon * (centre - middle + (rho * u)), 2));

        // The twin is flatter than the basis, so the same route finds it at no greater cost.
        var local = new AxisFrame(nodes);
        InterpolationOptions sameRoute = options with { Method = InterpolationMethod.HermiteGFQR };
        CardinalBasis? twin = epsilon == 0
            ? weights.Basis
            : BasisFactory.Create(local, epsilon * Math.Sqrt(rho), sameRoute, quickly: false, execution.CancellationToken);
        if (!IsExact(twin))
        {
            return null;
        }

        double[] u = [.. x.Select((at, i) => (at - x[^(i + 1)]) / (2 * rho))];
        double[] atPoints = Array.ConvertAll(u, G);
        double[] atNodes = Array.ConvertAll(nodes, node => G(node - middle));
        double[] stretched = Array.ConvertAll(u, at => middle + at);
        double[] moved = Array.ConvertAll(nodes, node => centre + (rho * (node - middle)));

        // The end points may lie in the narrowest cells, so they must not move at all.
        bool isRising = x[0] < x[^1];
        stretched[0] = isRising ? nodes[0] : nodes[^1];
        stretched[^1] = isRising ? nodes[^1] : nodes[0];
        moved[0] = Math.Min(x[0], x[^1]);
        moved[^1] = Math.Max(x[0], x[^1]);

        ModeMatrix expand = Rows(local, twin, stretched, execution);
        if (!ModeStructure.Of(expand).IsMirrored || !(Growth(expand, atPoints, atNodes) <= MaxGrowth))
        {
            return null;
        }

        ModeMatrix move = Rows(local, weights.Basis, moved, execution);
        if (epsilon == 0)
        {
            return new(move, expand);
        }

        TensorPrimitives.Multiply(atNodes, Drifts(move, weights.Basis, moved), atNodes);
        TensorPrimitives.Divide(atPoints, Drifts(expand, twin, stretched), atPoints);
        return new(Divided(move, atNodes), expand.WithScales(atPoints));
    }

    /// <summary>A first step whose results are folded, as a last mode wants them. See <see cref="LineFold{T}"/>.</summary>
    public ModeMatrix FoldedMove()
    {
        int nodes = Move.Columns;
        int rows = LineFold<double>.Length(nodes);
        double[] entries = new double[rows * nodes];
        for (int i = 0; i < rows; i++)
        {
            ModeRow front = Move[i / 2];
            ModeRow back = Move[nodes - 1 - (i / 2)];
            int sign = i % 2 == 0 ? 1 : -1;
            for (int k = 0; k < nodes; k++)
            {
                entries[(i * nodes) + k] =
                    ModeStructure.At(front.Run.Span, front.First, k) + (sign * ModeStructure.At(back.Run.Span, back.First, k));
            }
        }

        return ModeMatrix.Dense(rows, nodes, entries);
    }

    /// <summary>Whether the functions are the Gaussians' own, with no trend and no stated cut of their series.</summary>
    private static bool IsWholeSpace(CardinalWeights weights, InterpolationOptions options) =>
        IsExact(weights.Basis) && !weights.HasTrend
            && options is { ExtraTerms: null, Gamma: null, Method: not InterpolationMethod.HermiteGF };

    private static bool IsExact([NotNullWhen(true)] CardinalBasis? basis) =>
        basis is HermiteBasis { RelativeError: <= BasisFactory.Exact };

    private static ModeMatrix Rows(AxisFrame frame, CardinalBasis basis, double[] points, ExecutionOptions execution) =>
        new CardinalWeights(frame, basis, Trend.None).Matrix(points, 0, execution);

    /// <summary>The largest g(u) Σ |W'_k(u)| / g(x_k).</summary>
    private static double Growth(ModeMatrix expand, double[] atPoints, double[] atNodes)
    {
        double largest = 0;
        for (int i = 0; i < expand.Rows; i++)
        {
            ModeRow row = expand[i];
            ReadOnlySpan<double> run = row.Run.Span;
            double sum = 0;
            for (int k = 0; k < run.Length; k++)
            {
                sum += Math.Abs(run[k]) / atNodes[row.First + k];
            }

            largest = Math.Max(largest, atPoints[i] * sum);
        }

        return largest;
    }

    /// <summary>
    /// The rounding that all weights of a row share, as a factor near 1. Two steps would have it twice. It shows in what the row
    /// makes of the middle node's Gaussian, which it should reproduce.
    /// </summary>
    private static double[] Drifts(ModeMatrix matrix, CardinalBasis basis, double[] points)
    {
        double centre = basis.Nodes[basis.Nodes.Length / 2];
        double Gaussian(double x) => Math.Exp(-Math.Pow(basis.Epsilon * (x - centre), 2));

        double[] values = Array.ConvertAll(basis.Nodes, Gaussian);
        double[] drifts = new double[matrix.Rows];
        for (int i = 0; i < drifts.Length; i++)
        {
            ReadOnlySpan<double> run = matrix[i].Run.Span;
            drifts[i] = TensorPrimitives.Dot(run, values.AsSpan(matrix[i].First, run.Length)) / Gaussian(points[i]);
        }

        return drifts;
    }

    private static ModeMatrix Divided(ModeMatrix matrix, double[] divisors)
    {
        var rows = new ModeRow[matrix.Rows];
        for (int i = 0; i < rows.Length; i++)
        {
            double[] run = matrix[i].Run.ToArray();
            TensorPrimitives.Divide(run, divisors[i], run);
            rows[i] = new(matrix[i].First, run);
        }

        return new(matrix.Columns, rows);
    }
}
