namespace Hgf.Generators;

/// <summary>A register's worth of numbers, and how C# spells the operations on it.</summary>
/// <param name="Element">The keyword <c>double</c> or <c>float</c>.</param>
/// <param name="Bits">512, 256 or 128; 0 for a single number.</param>
internal sealed record VectorType(string Element, int Bits)
{
    /// <summary>Every width, widest first.</summary>
    public static IReadOnlyList<int> Widths { get; } = [512, 256, 128, 0];

    /// <summary>Every width of both elements.</summary>
    public static IReadOnlyList<VectorType> All { get; } =
        [.. new[] { "double", "float" }.SelectMany(element => Widths.Select(bits => new VectorType(element, bits)))];

    public bool IsScalar => Bits == 0;

    public int ElementBytes => Element == "double" ? 8 : 4;

    public int Lanes => IsScalar ? 1 : Bits / (8 * ElementBytes);

    /// <summary>The registers that every processor with this width has.</summary>
    public int Registers => Bits == 512 ? 32 : 16;

    /// <summary>The registers for a loaded operand, and for the product where it may not be fused with the sum.</summary>
    public int Temporaries => Bits >= 256 ? 1 : 2;

    public string Name => IsScalar ? Element : $"Vector{Bits}<{Element}>";

    /// <summary>The width as part of an identifier.</summary>
    public string Label => IsScalar ? "Scalar" : $"Vector{Bits}";

    /// <summary>An element at an offset from a <c>ref</c>, for code that may not use pointers.</summary>
    public static string At(string reference, string offset) => $"Unsafe.Add(ref {reference}, {offset})";

    /// <summary>The widest type, up to this one, whose lanes a row of the given length fills.</summary>
    public VectorType Fitting(int length) =>
        Widths.Select(bits => this with { Bits = bits }).First(type => type.Bits <= Bits && type.Lanes <= length);

    public string LoadAt(string reference, string offset) =>
        IsScalar ? At(reference, offset) : $"{Label}.LoadUnsafe(ref {reference}, {offset})";

    public string StoreAt(string value, string reference, string offset) =>
        IsScalar ? $"{At(reference, offset)} = {value};" : $"{value}.StoreUnsafe(ref {reference}, {offset});";

    public string FromLanes(Func<int, string> lane) =>
        IsScalar ? lane(0)
            : $"{Label}.Create({string.Concat(Enumerable.Range(0, Lanes).Select(i => $"{(i > 0 ? "," : "")}\n    {lane(i)}"))})";

    public string SumLanes(string value) => IsScalar ? value : $"{Label}.Sum({value})";

    public string Broadcast(string value) => IsScalar ? value : $"{Label}.Create({value})";

    public string Load(string pointer) => IsScalar ? $"*({pointer})" : $"{Label}.Load({pointer})";

    public string Store(string value, string pointer) =>
        IsScalar ? $"*({pointer}) = {value};" : $"{Label}.Store({value}, {pointer});";

    /// <summary>The statements that prefetch so many vectors from a pointer on: one for each cache line.</summary>
    public string Prefetch(string pointer, int vectors)
    {
        int line = Limits.CacheLineBytes / ElementBytes;
        int lines = ((vectors * Lanes) + line - 1) / line;
        return string.Join("\n", Enumerable.Range(0, lines).Select(n => $"Sse.Prefetch0({pointer} + {n * line});"));
    }

    /// <summary>The statement sum += left · right, fused where the processor can.</summary>
    public string Accumulate(string sum, string left, string right) =>
        $"{sum} = {(IsScalar ? Element : Label)}.MultiplyAddEstimate({left}, {right}, {sum});";

    /// <summary>The vector whose lanes come from the given lanes of a value.</summary>
    public string Shuffle(string value, Func<int, int> source)
    {
        int[] lanes = [.. Enumerable.Range(0, Lanes).Select(source)];
        string indices = string.Join(", ", lanes.Select(lane => Element == "double" ? $"{lane}L" : $"{lane}"));
        bool isSame = lanes.SequenceEqual(Enumerable.Range(0, Lanes));
        return isSame ? $"({value})" : $"{Label}.Shuffle({value}, {Label}.Create({indices}))";
    }

    /// <summary>Loads the lower half of a vector. The upper half is undefined.</summary>
    public string LoadHalf(string pointer) => Bits == 128
        ? $"Vector128.CreateScalarUnsafe(*(double*){pointer}).As<double, {Element}>()"
        : $"Vector{Bits / 2}.Load({pointer}).To{Label}Unsafe()";

    /// <summary>Stores the lower half of a vector.</summary>
    public string StoreHalf(string value, string pointer) => Bits == 128
        ? $"*(double*){pointer} = {value}.AsDouble().ToScalar();"
        : $"Vector{Bits / 2}.Store({value}.GetLower(), {pointer});";
}
