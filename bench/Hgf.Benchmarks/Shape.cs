namespace Hgf.Benchmarks;

/// <summary>A resampling job: Chebyshev nodes on [-1, 1] to uniform points, with these counts along the axes.</summary>
/// <param name="Nodes">The nodes along each axis.</param>
/// <param name="Points">The points along each axis.</param>
/// <param name="IsShifted">Whether the points lie on [-0.9, 1], and so do not share the symmetry of the nodes.</param>
public sealed record Shape(int[] Nodes, int[] Points, bool IsShifted = false)
{
    public static IReadOnlyList<Shape> Suite { get; } =
    [
        Cube(2, 20, 53), Cube(2, 64, 256), Cube(3, 8, 12), Cube(3, 20, 53), Cube(3, 35, 53),
        Cube(3, 64, 128), Cube(4, 20, 53), Cube(5, 8, 16), Cube(5, 32, 32), Cube(5, 18, 53),
    ];

    /// <summary>Shrinking, uneven and thin jobs, which keep the tuning from fitting the suite alone.</summary>
    public static IReadOnlyList<Shape> Uneven { get; } =
    [
        Cube(5, 11, 23), Cube(3, 41, 17), Cube(2, 37, 101),
        .. "64:256 300x200:40x30 500x500:1000x1000 64x64x64:20x20x20 128x128x128:64x64x64 12x40x7:90x15x33 100x9x30:10x200x31"
            .Split(' ').Select(Parse),
        .. "40x40x3:100x100x5 30x30x30:1x300x300 30x30x30:300x300x1 24x24x24x24:11x11x11x11 5x6x7x8x9:21x4x30x7x19"
            .Split(' ').Select(Parse),
    ];

    public static InterpolationOptions Options { get; } = new() { Epsilon = 0.1 };

    public int InputLength => Nodes.Aggregate(1, (a, b) => a * b);

    public int OutputLength => Points.Aggregate(1, (a, b) => a * b);

    public TensorGrid From => new([.. Nodes.Select(count => GridAxis.Chebyshev(-1, 1, count))]);

    public TensorGrid To =>
        new([.. Points.Select(count => count == 1 ? GridAxis.FromNodes([0.3]) : GridAxis.Uniform(FirstPoint, 1, count))]);

    /// <summary>The plain flop count: dense modes, first to last.</summary>
    public double Flops => Enumerable.Range(0, Nodes.Length).Sum(
        axis => 2 * Points[..(axis + 1)].Concat(Nodes[axis..]).Aggregate(1.0, (a, b) => a * b));

    /// <summary>
    /// The flops of the cheapest schedule of mode products: their best order, with each halved if it is symmetric. A shifted one
    /// is halved too if it is recentred, for one more product on the input.
    /// </summary>
    public double FewestFlops => Enumerable.Range(0, IsShifted ? 1 << Nodes.Length : 1).Min(FlopsWhenRecentring);

    private double FirstPoint => IsShifted ? -0.9 : -1;

    public static Shape Cube(int dimension, int nodes, int points) =>
        new([.. Enumerable.Repeat(nodes, dimension)], [.. Enumerable.Repeat(points, dimension)]);

    /// <summary>Reads "3,20,53" or "12x40:90x15".</summary>
    public static Shape Parse(string text)
    {
        static int[] Counts(string list) => [.. list.Split(',', 'x').Select(int.Parse)];
        return text.Split(':') is [var nodes, var points] ? new(Counts(nodes), Counts(points))
            : Counts(text) is [var d, var n, var m] ? Cube(d, n, m)
            : throw new FormatException($"'{text}' is not a shape such as 3,20,53 or 12x40:90x15.");
    }

    public Shape Shifted() => this with { IsShifted = true };

    public GridResampler Plan() => GridResampler.Create(From, To, Options);

    /// <summary>Each axis's row-major weights, points × nodes.</summary>
    public double[][] Weights() => [.. From.Axes.Zip(To.Axes, (from, to) => from.InterpolationMatrix(to.Nodes, Options))];

    public double[] RandomValues() => Samples.Uniform(InputLength);

    public override string ToString() => Nodes.Distinct().Count() == 1 && Points.Distinct().Count() == 1
        ? $"{Nodes.Length},{Nodes[0]},{Points[0]}"
        : $"{string.Join('x', Nodes)}:{string.Join('x', Points)}";

    /// <summary>The flops in the best order, if the axes whose bits are set are recentred.</summary>
    private double FlopsWhenRecentring(int axes)
    {
        bool IsRecentred(int axis) => (axes & (1 << axis)) != 0;
        double Factor(int axis) => (IsShifted && !IsRecentred(axis)) || Points[axis] == 1 ? 2 : 1;
        double Rank(int axis) => ((1.0 / Nodes[axis]) - (1.0 / Points[axis])) / Factor(axis);

        double size = InputLength;
        double flops = 0;
        foreach (int axis in Enumerable.Range(0, Nodes.Length).OrderBy(Rank))
        {
            flops += (Factor(axis) * size * Points[axis]) + (IsRecentred(axis) ? 2.0 * InputLength * Nodes[axis] : 0);
            size *= (double)Points[axis] / Nodes[axis];
        }

        return flops;
    }
}
