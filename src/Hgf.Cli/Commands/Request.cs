namespace Hgf.Cli.Commands;

/// <summary>Where and what to evaluate. The syntax is checked on creation, before the fit; the rest, against the model.</summary>
internal sealed class Request(Arguments arguments)
{
    private readonly int[] _derivative = arguments.List(Flag.Derivative, text => Arguments.Integer(Flag.Derivative, text, 0));
    private readonly (double? Lower, double? Upper)[] _box = arguments.List(Flag.Box, ParseRange);

    /// <summary>
    /// The order along each axis. One order is not spread over all axes: a mixed derivative is seldom what is meant.
    /// </summary>
    public int[] Derivative(Interpolant model)
    {
        if (_derivative.Length == 0)
        {
            return new int[model.Dimension];
        }

        if (_derivative.Length != model.Dimension)
        {
            throw Arguments.WrongCount(Flag.Derivative, _derivative.Length, model);
        }

        // Evaluating no points has the library check the orders before anything is written.
        return InputException.Blame(Flag.Derivative.Name, () =>
        {
            model.EvaluateDerivative([], _derivative, []);
            return _derivative;
        });
    }

    public (double[] Lower, double[] Upper) Box(Interpolant model)
    {
        (double? Lower, double? Upper)[] box = Arguments.PerAxis(Flag.Box, _box.Length == 0 ? [(null, null)] : _box, model);
        double[] lower = [.. box.Select((range, axis) => range.Lower ?? model.Min[axis])];
        double[] upper = [.. box.Select((range, axis) => range.Upper ?? model.Max[axis])];
        return (lower, upper);
    }

    /// <summary>Throws, naming <paramref name="subject"/>, if the model's policy refuses a point.</summary>
    public static void CheckInside(Interpolant model, ReadOnlySpan<double> point, Func<string> subject)
    {
        for (int axis = 0; axis < point.Length && model.Outside == OutsidePolicy.Error; axis++)
        {
            if ((point[axis] < model.Min[axis] || point[axis] > model.Max[axis]) && !point.Contains(double.NaN)
                && IsRefused(model, axis, point[axis]))
            {
                throw new InputException(
                    $"{subject()}: the point ({string.Join(", ", point.ToArray())}) is outside the data: {point[axis]} on axis "
                    + $"'{model.InputLabels[axis]}' is not in the range {model.Min[axis]} to {model.Max[axis]}. See --outside.");
            }
        }
    }

    // The model alone knows its tolerance at the bounds.
    private static bool IsRefused(Interpolant model, int axis, double coordinate)
    {
        double[] point = [.. model.Min];
        point[axis] = coordinate;
        return double.IsNaN(model.WithOutside(OutsidePolicy.NaN).EvaluateMany(point)[0]);
    }

    private static (double?, double?) ParseRange(string text)
    {
        static double? Bound(string text) => text.Length == 0 ? null : Arguments.Number(Flag.Box, text);

        return text.Split(':') is [var lower, var upper]
            ? (Bound(lower), Bound(upper))
            : throw Arguments.Error(Flag.Box, text, "MIN:MAX");
    }
}
