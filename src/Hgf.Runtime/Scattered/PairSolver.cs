using Hgf.Contraction;
using Hgf.LinearAlgebra;

namespace Hgf.Scattered;

/// <summary>
/// The <see cref="DirectSolver"/> in double-double. It serves the middle range of ε, where the Gaussian matrix is singular
/// in doubles and the expansion needs too many terms.
/// </summary>
internal sealed class PairSolver : Solver
{
    /// <summary>The most nodes, which take a few seconds.</summary>
    public const int MaxNodes = 3000;

    private readonly PairGaussians _gaussians;
    private readonly PairCholesky _factors;

    private PairSolver(NodeSet nodes, PairGaussians gaussians, PairCholesky factors)
        : base(nodes) => (_gaussians, _factors) = (gaussians, factors);

    public override string Description => "direct, in double-double";

    /// <summary>Returns null if there are too many nodes, or the matrix is singular in this precision too.</summary>
    public static PairSolver? TryCreate(NodeSet nodes, Frame frame, double smoothing, ExecutionOptions execution)
    {
        if (nodes.Count > MaxNodes)
        {
            return null;
        }

        var gaussians = new PairGaussians(frame, nodes.Points);
        var rows = new PairVector[nodes.Count][];
        Workers.For(rows.Length, Workers.Worth(200.0 * rows.Length * rows.Length, execution) with { Progress = null }, k =>
        {
            rows[k] = new PairVector[gaussians.Vectors - (k / PairVector.Count)];
            gaussians.Evaluate(nodes[k], rows[k]);
            PairRow.Set(rows[k], k % PairVector.Count, new PairVector(1) + new PairVector(smoothing));
            ClearPadding(rows[k], nodes.Count);
        });
        return PairCholesky.TryFactor(rows, execution) is { } factors ? new(nodes, gaussians, factors) : null;
    }

    public override BasisSum Solve(MatrixView values, int threads) => new PairGaussianSum(_gaussians, Weights(values, threads));

    public override MatrixView Cardinals(double[] points) => Rounded(
    [
        .. points.Chunk(Nodes.Dimension).Select(point =>
        {
            var row = new PairVector[_gaussians.Vectors];
            _gaussians.Evaluate(point, row);
            _factors.Solve(row);
            return row;
        }),
    ]);

    public override MatrixView LeaveOneOut(MatrixView values, int count, ExecutionOptions execution)
    {
        double[] diagonal = new double[count];
        Workers.For(
            count,
            Workers.Worth(3 * Math.Pow(count, 3), execution),
            k => diagonal[k] = _factors.InverseDiagonal(Nodes.Count - count + k));
        return DivideRows(Rounded(Weights(values, execution.Threads)), diagonal);
    }

    private static void ClearPadding(PairVector[] row, int count)
    {
        for (int lane = count % PairVector.Count; lane > 0 && lane < PairVector.Count; lane++)
        {
            PairRow.Set(row.AsSpan(^1), lane, default);
        }
    }

    private PairVector[][] Weights(MatrixView values, int threads)
    {
        PairVector[][] weights = [.. values.Transpose().Copy().Data.Chunk(values.Rows).Select(column => PairRow.Create(column))];
        ExecutionOptions worthwhile =
            Workers.Worth(20.0 * values.Rows * values.Rows * values.Columns, new() { MaxThreads = threads });
        Workers.For(weights.Length, worthwhile, output => _factors.Solve(weights[output]));
        return weights;
    }

    private MatrixView Rounded(PairVector[][] columns) => new(
        [.. Enumerable.Range(0, Nodes.Count).SelectMany(k => columns.Select(column => PairRow.Get(column, k).High[0]))],
        Nodes.Count,
        columns.Length);
}
