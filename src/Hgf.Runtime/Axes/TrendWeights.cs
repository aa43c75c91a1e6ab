using System.Numerics.Tensors;
using Hgf.Contraction;

namespace Hgf.Axes;

/// <summary>The weights of a basis, beside a trend that is set by the first and the last of the stored numbers.</summary>
internal abstract class TrendWeights(AxisFrame frame, AxisBasis basis) : AxisWeights(frame)
{
    public override AxisRecipe Recipe => basis.Recipe;

    public override double Epsilon => basis.Epsilon;

    protected override bool IsMirrorable => Frame.Period == 0;

    protected override ModeRow LocalRow(double x, int order, int sign, Memory<double> buffer)
    {
        (int first, int end) = basis.Evaluate(x, order, buffer.Span);
        if (sign < 0)
        {
            TensorPrimitives.Negate(buffer.Span[first..end], buffer.Span[first..end]);
        }

        double ofRamp = order switch
        {
            0 => Ramp(x),
            1 => sign / Frame.Width,
            _ => 0,
        };
        return WithTrend(first, buffer[first..end], order == 0 ? 1 : 0, ofRamp);
    }

    protected override ModeRow LocalIntegral(double a, double b, ExecutionOptions execution) =>
        WithTrend(0, basis.Integrate(a, b, execution), b - a, (b - a) * Ramp((a + b) / 2));

    /// <summary>Completes a row, given what its functional makes of 1 and of the ramp from 0 to 1 along the axis.</summary>
    protected abstract ModeRow WithTrend(int first, ReadOnlyMemory<double> run, double ofOne, double ofRamp);

    private double Ramp(double x) => Frame.Width > 0 ? (x - Frame.Nodes[0]) / Frame.Width : 0;
}

/// <summary>Weights on the values at the nodes.</summary>
/// <remarks>
/// A trend is the line through the two end values, or their mean. The Gaussians then fit what is left, which vanishes at
/// the ends, where they are weakest; and only two more weights enter a row, so a banded one stays cheap. A periodic axis
/// has no slope, and takes its first value for the trend.
/// </remarks>
internal sealed class CardinalWeights(AxisFrame frame, CardinalBasis basis, Trend trend) : TrendWeights(frame, basis)
{
    public CardinalBasis Basis { get; } = basis;

    public override int Count => Basis.Nodes.Length;

    /// <summary>Whether the trend changes the weights. Polynomials and splines reproduce one by themselves.</summary>
    public bool HasTrend => trend != Trend.None && Epsilon != 0;

    protected override bool IsRotatable => true;

    protected override ModeRow LocalRow(double x, int order, int sign, Memory<double> buffer)
    {
        int nearest = Basis.NearestNode(x);
        if (order > 0 || x != Basis.Nodes[nearest])
        {
            return base.LocalRow(x, order, sign, buffer);
        }

        buffer.Span[0] = 1;
        return new(nearest, buffer[..1]);
    }

    protected override ModeRow WithTrend(int first, ReadOnlyMemory<double> run, double ofOne, double ofRamp)
    {
        if (!HasTrend)
        {
            return new(first, run);
        }

        double missedOne = ofOne - TensorPrimitives.Sum(run.Span);
        if (Frame.Period > 0)
        {
            return new(first, run, missedOne);
        }

        if (trend == Trend.Constant)
        {
            return new(first, run, missedOne / 2, missedOne / 2);
        }

        double moment = TensorPrimitives.Dot(run.Span, Basis.Nodes.AsSpan(first, run.Length));
        double missedRamp = ofRamp - ((moment - (Basis.Nodes[0] * (ofOne - missedOne))) / Frame.Width);
        return new(first, run, missedOne - missedRamp, missedRamp);
    }
}

/// <summary>Weights on the coefficients of Gaussians, which are stored between the two end values of the trend.</summary>
internal sealed class SmoothedWeights(AxisFrame frame, RawGaussianBasis basis) : TrendWeights(frame, basis)
{
    public override int Count => Frame.Nodes.Length + 2;

    protected override ModeRow WithTrend(int first, ReadOnlyMemory<double> run, double ofOne, double ofRamp) =>
        new(first + 1, run, ofOne - ofRamp, ofRamp);
}
