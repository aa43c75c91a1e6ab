namespace Hgf.Cli.Input;

/// <summary>Data that are ready to be fitted: values on a grid, or at points.</summary>
/// <param name="InputNames">A name for each axis.</param>
/// <param name="OutputNames">A name for each output.</param>
/// <param name="Values">The outputs of one node, then those of the next.</param>
internal sealed record DataSet(string[] InputNames, string[] OutputNames, ReadOnlyMemory<double> Values)
{
    public const int MaxDimension = 5;

    /// <summary>The longest axis that the library smooths as a grid. As scattered data, a series may be 20 times longer.</summary>
    private const int MaxSmoothedAxis = 1000;

    /// <summary>The nodes, if they fill a grid.</summary>
    public TensorGrid? Grid { get; init; }

    /// <summary>The nodes, one after another, if they do not.</summary>
    public double[] Points { get; init; } = [];

    public static string InputName(int axis) => $"x{axis + 1}";

    public static string OutputName(int output, int count) => count == 1 ? "f" : $"f{output + 1}";

    /// <summary>One output on a grid, with no names of its own.</summary>
    public static DataSet Unnamed(TensorGrid grid, ReadOnlyMemory<double> values) =>
        new([.. Enumerable.Range(0, grid.Dimension).Select(InputName)], [OutputName(0, 1)], values) { Grid = grid };

    /// <summary>Every point of a grid, one after another.</summary>
    public static double[] ListPoints(TensorGrid grid)
    {
        int dimension = grid.Dimension;
        double[] points = grid.Count * dimension <= Array.MaxLength
            ? new double[grid.Count * dimension]
            : throw new InputException($"A grid of {grid} nodes is too large to be treated as scattered data.");
        for (int i = 0; i < grid.Count; i++)
        {
            grid.GetPoint(i, points.AsSpan(i * dimension, dimension));
        }

        return points;
    }

    public Interpolant Fit(InterpolationOptions options, ExecutionOptions execution)
    {
        options = options with { InputNames = InputNames, OutputNames = OutputNames };
        bool isLongSeries = options.Smoothing != default && Grid is { Dimension: 1, Count: > MaxSmoothedAxis };
        return Grid is not null && Separates(options) && !isLongSeries
            ? GridInterpolant.Wrap(Grid, Values, options, OutputNames.Length, execution)
            : ScatteredInterpolant.Fit(
                Grid is null ? Points : ListPoints(Grid), InputNames.Length, Values.Span, options, OutputNames.Length, execution);
    }

    /// <summary>Whether the fit can be made one axis at a time.</summary>
    private bool Separates(InterpolationOptions options) => options.BasisSize is null && options.Epsilon.Kind switch
    {
        ShapeKind.AutomaticMatrix => false,
        ShapeKind.Matrix => options.Epsilon.Values.ToArray().Where((_, i) => i % (InputNames.Length + 1) != 0)
            .All(entry => entry == 0),
        _ => true,
    };
}
