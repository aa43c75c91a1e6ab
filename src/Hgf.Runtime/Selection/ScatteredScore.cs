using Hgf.Contraction;
using Hgf.LinearAlgebra;
using Hgf.Scattered;

namespace Hgf.Selection;

/// <summary>How a score treats Gaussians too flat for the direct route in doubles.</summary>
internal enum FlatRange
{
    /// <summary>They are out of bounds.</summary>
    Excluded,

    /// <summary>They are fitted exactly, through the expansion or in double-double.</summary>
    Exact,

    /// <summary>The matrix gets a smoothing at rounding level, as long as the result still passes through the data.</summary>
    Jittered,
}

/// <summary>The merit of a recipe.</summary>
/// <param name="Recipe">The recipe, with the best of the trends.</param>
/// <param name="Value">About the logarithm of the cross-validated error, for values of size 1. Infinite if there is no fit.</param>
/// <param name="Stiffness">The largest (A⁻¹)ₖₖ. Rounding disturbs the direct route by about this many units.</param>
internal sealed record Score(Recipe Recipe, double Value, double Stiffness);

/// <summary>Scores recipes by leave-one-out cross-validation on one set of nodes.</summary>
internal sealed class ScatteredScore(NodeSet nodes, MatrixView values, Trend[] trends, ExecutionOptions execution)
{
    /// <summary>The stiffness up to which scores by the direct route keep three digits.</summary>
    public const double MaxStiffness = 1e12;

    /// <summary>Errors below this are rounding, and count as equal.</summary>
    private const double ErrorFloor = 2e-14;

    /// <summary>The most that a jittered fit may miss the data by: no more than rounding costs an exact one at its limit.</summary>
    private const double MaxMisfit = 1e-8;

    /// <summary>Adds this much of an error to its logarithm, so that one output is not ruined to perfect another.</summary>
    private const double RuinPenalty = 5;

    /// <summary>The handicap of each later trend, which has more to fit.</summary>
    private const double TrendHandicap = 0.02;

    private readonly Detrended[] _data = [.. trends.Select(trend => new Detrended(nodes, values, trend))];
    private readonly double[] _probes = Probes.BetweenRows(nodes);
    private double[]? _storage;

    /// <summary>Leaving out 700 nodes, or a fifth of many, costs a fraction of the factorisation.</summary>
    private int LeftOut => Math.Min(nodes.Count, Math.Max(700, nodes.Count / 5));

    /// <summary>The least smoothing at which the matrix stays positive definite in doubles, however flat the Gaussians.</summary>
    public static double Jitter(int nodeCount) => 2 * nodeCount * Rounding.Unit;

    public Score Of(Recipe recipe, FlatRange flat)
    {
        execution.CancellationToken.ThrowIfCancellationRequested();
        Frame frame = Frame.Create(nodes, recipe.Shape);
        var failure = new Score(recipe, double.PositiveInfinity, double.PositiveInfinity);
        if (recipe.BasisSize is { } size)
        {
            return Of(recipe, new LeastSquaresSolver(nodes, frame, size, recipe.Truncation, execution), nodes.Count);
        }

        if (!recipe.NeedsExpansion && Direct(recipe, frame, flat) is { } score)
        {
            return score;
        }

        if (flat != FlatRange.Exact && !recipe.NeedsExpansion)
        {
            return failure;
        }

        Solver? solver = recipe.AllowsExpansion ? HagedornSolver.TryCreate(nodes, frame, recipe, Routes.ShortLimit(nodes.Count), execution) : null;
        solver ??= recipe.NeedsExpansion ? null : PairSolver.TryCreate(nodes, frame, recipe.Smoothing, execution);
        return solver is null ? failure : Of(recipe, solver, LeftOut);
    }

    private Score Of(Recipe recipe, Solver solver, int leftOut) =>
        Best(recipe, columns => solver.LeaveOneOut(columns, leftOut, execution), 1, double.PositiveInfinity);

    private Score? Direct(Recipe recipe, Frame frame, FlatRange flat)
    {
        recipe = flat == FlatRange.Jittered ? recipe with { Smoothing = Jitter(nodes.Count) } : recipe;
        _storage ??= DirectSolver.Storage(nodes.Count);
        if (DirectSolver.TryCreate(nodes, frame, recipe.Smoothing, execution, _storage) is not { } solver)
        {
            return null;
        }

        double[] diagonal = solver.InverseDiagonal(LeftOut, execution);
        if (recipe.Smoothing == 0 && diagonal.Max() > MaxStiffness)
        {
            return null;
        }

        // Where the gaps between rows of nodes are less certain than the nodes left out, errors are larger in proportion.
        double inflation = Math.Sqrt(Math.Max(1, solver.MeanVariance(_probes, execution.Threads) / diagonal.Average(entry => 1 / entry)));
        Score score = Best(recipe, columns => solver.LeaveOneOut(columns, diagonal, execution.Threads), inflation, diagonal.Max());
        MatrixView fitted = _data.First(data => data.Trend == score.Recipe.Trend).Values;
        return flat != FlatRange.Jittered || Routes.Misfit(solver.Solve(fitted, execution.Threads), nodes, fitted) <= MaxMisfit ? score : null;
    }

    private Score Best(Recipe recipe, Func<MatrixView, MatrixView> leaveOneOut, double inflation, double stiffness)
    {
        Score ScoreOf(Detrended data, int rank)
        {
            double value = data.CrossValidate(leaveOneOut).Average(e => Math.Log((inflation * e) + ErrorFloor) + (RuinPenalty * inflation * e));
            return new(recipe with { Trend = data.Trend }, double.IsNaN(value) ? double.PositiveInfinity : value + (rank * TrendHandicap), stiffness);
        }

        return _data.Select(ScoreOf).MinBy(score => score.Value)!;
    }
}
