namespace Hgf.Generators.Library;

/// <summary>What a kernel computes. The runtime's enum of the same name gives the formulas.</summary>
internal enum TileForm
{
    Plain,
    MirroredRows,
    MirroredColumns,
}

/// <summary>Describes one kernel: it keeps <paramref name="Rows"/> × <paramref name="Vectors"/> sums in registers.</summary>
internal sealed record Tile(VectorType Type, TileForm Form, int Rows, int Vectors)
{
    /// <summary>Each row takes an address register, and x64 has none to spare beyond eight.</summary>
    private const int MaxRows = 8;

    /// <summary>Two multiply-add units with a latency of four cycles need this many independent sums.</summary>
    private const int MinSums = 8;

    public static IReadOnlyList<TileForm> Forms { get; } = [TileForm.Plain, TileForm.MirroredRows, TileForm.MirroredColumns];

    public string Name => $"{Form}{Type.Label}_{Rows}x{Vectors}";

    /// <summary>A mirrored tile has an even and an odd sum in each place.</summary>
    public int Sums => Rows * Vectors * (Form == TileForm.Plain ? 1 : 2);

    /// <summary>The sums, one step's vectors of B, and the temporaries that hold A.</summary>
    public int Registers => Sums + Form switch
    {
        TileForm.Plain => Vectors + 2,
        TileForm.MirroredRows => (2 * Vectors) + 2,
        _ => (2 * Vectors) + 3,
    };

    /// <summary>The most rows that fit the registers beside the given number of vectors.</summary>
    public static int Height(VectorType type, TileForm form, int vectors) =>
        Enumerable.Range(1, MaxRows).Count(rows => new Tile(type, form, rows, vectors).Registers <= type.Registers);

    /// <summary>The width, up to four vectors, of the tile with the most sums: it loads least for each multiply-add.</summary>
    public static int Width(VectorType type, TileForm form) => Enumerable.Range(1, type.Registers / MinSums)
        .Last(vectors => vectors <= 2 || new Tile(type, form, Height(type, form, vectors), vectors).Sums >= 3 * MinSums);

    /// <summary>The largest tiles, and every smaller one for the edges.</summary>
    public static IEnumerable<Tile> Family(VectorType type, TileForm form) =>
        from vectors in Enumerable.Range(1, Width(type, form))
        from rows in Enumerable.Range(1, Height(type, form, vectors))
        select new Tile(type, form, rows, vectors);
}
