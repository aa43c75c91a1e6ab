namespace Hgf.Generators.FixedShapes;

/// <summary>One mode product over a tensor seen as outer × nodes × inner.</summary>
internal sealed record Pass(int Axis, int Outer, int Nodes, int Points, int Inner)
{
    public long OutputLength => (long)Outer * Points * Inner;
}

/// <summary>The extents and the element type of a tensor product.</summary>
internal sealed record FixedShape(string Element, ValueList<int> Nodes, ValueList<int> Points)
{
    /// <summary>The most numbers in the values, the destination or a matrix: past that, a plan's blocking wins.</summary>
    public const int MaxLength = 1 << 16;

    /// <summary>The most memory for intermediate results, which each thread keeps.</summary>
    public const int MaxWorkingBytes = 64 << 10;

    public int Dimension => Nodes.Count;

    public int Last => Dimension - 1;

    /// <summary>The lengths of the values, of each matrix and of the destination. Doubles cannot overflow.</summary>
    public IReadOnlyList<double> Lengths => [Product(Nodes), .. Nodes.Zip(Points, (n, m) => (double)n * m), Product(Points)];

    /// <summary>The parameters of a kernel: a reference to the start of each argument.</summary>
    public string KernelParameters =>
        string.Join(", ", Nodes.Select((_, a) => $"w{a}").Prepend("values").Append("destination").Select(Reference));

    public long WorkingBytes =>
        (Passes(Dimension).Take(Last).Sum(pass => pass.OutputLength) + (Nodes[Last] * Points[Last]))
            * (Element == "double" ? 8 : 4);

    /// <summary>
    /// The products over the first <paramref name="axes"/> axes, ignoring the rest. Mode a goes before mode b if
    /// 1/nodes - 1/points is smaller for it, which is the order with the fewest multiplications.
    /// </summary>
    public IEnumerable<Pass> Passes(int axes) =>
        PassesInOrder([.. Enumerable.Range(0, axes).OrderBy(a => (1.0 / Nodes[a]) - (1.0 / Points[a]))]);

    /// <summary>The products over the first few axes, in the given order.</summary>
    public IEnumerable<Pass> PassesInOrder(int[] axes)
    {
        int[] extents = [.. Nodes.Take(axes.Length)];
        foreach (int axis in axes)
        {
            yield return new(
                axis, (int)Product(extents.Take(axis)), Nodes[axis], Points[axis], (int)Product(extents.Skip(axis + 1)));
            extents[axis] = Points[axis];
        }
    }

    public static double Product(IEnumerable<int> counts) => counts.Aggregate(1.0, (product, count) => product * count);

    public override string ToString() => $"{string.Join(" x ", Nodes)} nodes to {string.Join(" x ", Points)} points";

    private string Reference(string name) => $"ref {Element} {name}";
}

/// <summary>A user's method, reduced to the text that its implementation needs.</summary>
/// <param name="Containers">The headers of the namespace and the types around it, outermost first.</param>
/// <param name="Signature">The header of the method.</param>
/// <param name="Parameters">The names of its parameters, without any @.</param>
/// <param name="FileName">A name for the generated file that no other method has.</param>
/// <param name="Shape">What it computes.</param>
internal sealed record FixedShapeMethod(
    ValueList<string> Containers, string Signature, ValueList<string> Parameters, string FileName, FixedShape Shape);
