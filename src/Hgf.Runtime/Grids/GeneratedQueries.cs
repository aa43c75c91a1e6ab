using System.Numerics.Tensors;
using Hgf.Axes;
using Hgf.Contraction;
using Hgf.Precision;

namespace Hgf.Grids;

/// <summary>
/// Puts a fit in the form that the generated single-point kernels take: splines as they are, Gaussians as series.
/// </summary>
internal static class GeneratedQueries
{
    /// <summary>
    /// A series has more terms than nodes. It may double a query's work, which the cheaper weights make up for.
    /// </summary>
    private const int MaxGrowth = 2;

    /// <summary>A query that reads no more entries than this is faster than one row of weights, whatever it grew from.</summary>
    private const int SmallQuery = 1 << 12;

    /// <summary>The most entries of a tensor that is copied for the sake of its series: 32 MB.</summary>
    private const int MaxCopy = 1 << 22;

    /// <summary>A term below this share of the largest is within the rounding of its own computation.</summary>
    private const double NegligibleTerm = 4 * Rounding.Unit;

    /// <summary>A query for each output; null if some axis has no such form.</summary>
    public static PointQuery[]? TryCreate(GridTensors fit, bool interpolates)
    {
        var axes = new QueryAxis[fit.Axes.Length];
        var modes = new ModeMatrix?[axes.Length];
        double work = 1;
        double plainWork = 1;
        double size = 1;
        for (int i = 0; i < axes.Length; i++)
        {
            AxisFrame frame = fit.Axes[i].Frame;
            if (fit.Axes[i] is SplineWeights spline)
            {
                axes[i] = spline.ToQueryAxis();
            }
            else if (fit.Series(i, 0) is { Columns: <= PointQuery.MaxWidth } series)
            {
                axes[i] = new ChebyshevAxis(new(frame.Breaks, frame.Origin, frame.Direction, 0), series.Columns);
                modes[i] = ChebyshevTensors.ToTerms(series);
            }
            else
            {
                return null;
            }

            work *= axes[i].Width;
            plainWork *= modes[i]?.Columns ?? axes[i].Width;
            size *= axes[i].Extent;
        }

        bool hasSeries = Array.Exists(modes, mode => mode is not null);
        if (hasSeries && (size > MaxCopy || work > Math.Max(SmallQuery, MaxGrowth * plainWork)))
        {
            return null;
        }

        if (!hasSeries)
        {
            return Array.ConvertAll(fit.Tensors, tensor => new PointQuery(axes, tensor, interpolates));
        }

        ModeMatrix[] toTerms = [.. modes.Select((mode, i) => mode ?? Leading(fit.Extents[i], fit.Extents[i]))];
        ReadOnlyMemory<double>[] terms = ChebyshevTensors.Transform(fit.Tensors, toTerms);
        return Array.ConvertAll(terms, tensor => Shortened(axes, tensor, interpolates));
    }

    /// <summary>A query without those last terms of each series that are only rounding. Smooth data need few of them.</summary>
    private static PointQuery Shortened(QueryAxis[] whole, ReadOnlyMemory<double> tensor, bool interpolates)
    {
        double negligible = NegligibleTerm * Math.Abs(TensorPrimitives.MaxMagnitude(tensor.Span));
        var axes = new QueryAxis[whole.Length];
        var cuts = new ModeMatrix[whole.Length];
        int stride = tensor.Length;
        for (int i = 0; i < axes.Length; i++)
        {
            int extent = whole[i].Extent;
            stride /= extent;
            axes[i] = whole[i] is ChebyshevAxis
                ? new ChebyshevAxis(whole[i].Cells, NeededTerms(tensor.Span, extent, stride, negligible))
                : whole[i];
            cuts[i] = Leading(axes[i].Extent, extent);
        }

        return new(axes, ChebyshevTensors.Transform([tensor], cuts)[0], interpolates);
    }

    private static int NeededTerms(ReadOnlySpan<double> tensor, int terms, int stride, double negligible)
    {
        int needed = 1;
        for (int at = 0; at < tensor.Length; at++)
        {
            if (!(Math.Abs(tensor[at]) <= negligible))
            {
                needed = Math.Max(needed, (at / stride % terms) + 1);
            }
        }

        return needed;
    }

    /// <summary>The matrix that keeps the first entries of a line.</summary>
    private static ModeMatrix Leading(int kept, int length) => ModeMatrix.Identity(kept).WithColumns(length);
}
