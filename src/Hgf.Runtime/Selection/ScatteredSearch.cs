using Hgf.Contraction;
using Hgf.LinearAlgebra;
using Hgf.Scattered;

namespace Hgf.Selection;

/// <summary>
/// Chooses what a recipe leaves open. The search runs on a small sample of the nodes first, and on larger ones with ever
/// fewer trials. Its parameters are whole steps in the nodes' own box, so rescaling an axis does not change the choice.
/// </summary>
internal sealed class ScatteredSearch
{
    /// <summary>Up to this many nodes there is one sample, and the flat range is searched exactly from the start.</summary>
    private const int FewNodes = 400;

    /// <summary>Up to this many nodes a few exact trials in the flat range are affordable.</summary>
    private const int ManyNodes = 1500;

    private readonly Recipe _stated;
    private readonly ScatteredSpace _space;
    private readonly Trend[] _trends;
    private readonly NodeSet _nodes;
    private readonly MatrixView _values;
    private readonly ExecutionOptions _execution;

    private ScatteredSearch(Recipe stated, bool choosesSmoothing, NodeSet nodes, MatrixView values, ExecutionOptions execution)
    {
        (_stated, _nodes, _values, _execution) = (stated, nodes, values, execution);
        _space = new(stated, choosesSmoothing, nodes);

        // Without a trend, adding a constant to the data would change the result by more than that constant.
        _trends = stated.Trend != Trend.Automatic ? [stated.Trend]
            : stated.Shape.IsAutomatic ? [Trend.Constant, Trend.Linear]
            : [Trend.None];
    }

    /// <param name="stated">What the options state.</param>
    /// <param name="choosesSmoothing">Whether the smoothing is automatic.</param>
    /// <param name="nodes">The nodes.</param>
    /// <param name="values">The values, in the order of the nodes.</param>
    /// <param name="execution">Threads, cancellation and progress.</param>
    public static Recipe Complete(Recipe stated, bool choosesSmoothing, NodeSet nodes, MatrixView values, ExecutionOptions execution)
    {
        var search = new ScatteredSearch(stated, choosesSmoothing, nodes, values, execution);
        if (search._space.Length == 0 || nodes.Count < 3 || nodes.VaryingAxes.Length == 0)
        {
            return search._space.At(search._space.Default) with { Trend = search._trends[0] };
        }

        return stated.BasisSize is null ? search.Run() : search.RunLeastSquares();
    }

    /// <summary>The sizes of the samples, each a third of the next.</summary>
    private static int[] Samples(int count) => count <= FewNodes ? [count] : [.. Samples(Math.Max(count / 3, 200)), count];

    /// <summary>The trials on a sample: as many as a search needs on a small one, and about 10¹¹ operations on a large one.</summary>
    private static int Trials(int count) => count <= FewNodes ? 300 : (int)Math.Clamp(4e11 / Math.Pow(count, 3), 2, 28);

    private ScatteredScore Scorer(int count) =>
        new(_nodes.Take(count), _values.Slice(0, count), _trends, _execution with { Progress = null });

    /// <summary>ε only weights the polynomials of a least-squares fit, so a few values for all axes together are enough.</summary>
    private Recipe RunLeastSquares()
    {
        ScatteredScore scorer = Scorer(Math.Min(_nodes.Count, Math.Max(5000, 10 * _stated.BasisSize!.Value)));
        double[] candidates = [0, 0.5, 1, 1.5];
        return candidates
            .Select(epsilon => scorer.Of(_stated with { Shape = _space.Isotropic(epsilon) }, FlatRange.Exact))
            .Aggregate((best, next) => next.Value < best.Value - ScatteredDescent.MinGain ? next : best)
            .Recipe;
    }

    private Recipe Run()
    {
        int[] samples = Samples(_nodes.Count);
        FlatRange flat = samples.Length == 1 && _stated.Interpolates ? FlatRange.Exact : FlatRange.Excluded;
        ScatteredDescent? search = null;
        foreach ((int level, int count) in samples.Index())
        {
            ScatteredScore scorer = Scorer(count);
            ExecutionOptions stage = _execution.Stage(0.8 * level / samples.Length, 0.8 * (level + 1) / samples.Length);
            int[]? start = search?.Position;
            search = new(_space, position => scorer.Of(_space.At(position), flat), Trials(count), stage);
            if (start is null)
            {
                search.TryEach(_space.Starts(count));
            }
            else
            {
                search.TryUntilFeasible(start);
            }

            search.Descend(start is null ? ScatteredSpace.Octave : ScatteredSpace.Octave / 2);
            if (_stated.Shape.Kind == ShapeKind.AutomaticMatrix && (level == 0 || count == _nodes.Count))
            {
                search.DescendWithShear(Trials(count));
            }

            if (count == _nodes.Count && flat == FlatRange.Excluded && _stated.Interpolates && !_stated.NeedsExpansion)
            {
                return GoFlatter(search, scorer).Recipe;
            }
        }

        return search!.Best.Recipe;
    }

    /// <summary>Goes on past the limit of the direct route, if that is what stopped the search and the data are smooth.</summary>
    private Score GoFlatter(ScatteredDescent direct, ScatteredScore scorer)
    {
        // Rough data gain nothing from flat Gaussians: these errors are those of analytic functions, well sampled.
        const double Smooth = 1e-3, VerySmooth = 1e-5;
        Score best = direct.Best;
        if (best.Stiffness < ScatteredScore.MaxStiffness / 1e4 || best.Value > Math.Log(Smooth))
        {
            return best;
        }

        Score Continue(FlatRange flat, int trials, ExecutionOptions stage)
        {
            var search = new ScatteredDescent(_space, position => scorer.Of(_space.At(position), flat), trials, stage);
            search.Slide(direct.Position, best);
            return search.Best;
        }

        // A fit that is not quite the interpolant has to be clearly better.
        Score jittered = Continue(FlatRange.Jittered, 5, _execution.Stage(0.8, 0.9));
        bool triesExact = _nodes.Count <= ManyNodes && jittered.Value < Math.Log(VerySmooth);
        Score exact = triesExact ? Continue(FlatRange.Exact, 6, _execution.Stage(0.9, 1)) : best;
        return jittered.Value < exact.Value - Math.Log(3) ? jittered : exact;
    }
}
