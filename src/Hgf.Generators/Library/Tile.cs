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

    /// <summary>Wider tiles would load no less, and each width adds kernels.</summary>
    private const int MaxVectors = 4;

    /// <summary>The most vectors that leave 32 registers room for three rows.</summary>
    private const int MaxReach = 7;

    /// <summary>Whether the tile's one vector is wider than the rows, so that it is loaded and stored through a mask.</summary>
    public bool IsMasked { get; init; }

    public string Name => $"{Form}{(IsMasked ? "Masked" : Type.Label)}_{Rows}x{Vectors}";

    /// <summary>
    /// Whether a tile of mirrored rows finishes its even sums, and sets them aside, before it starts on the odd ones. With
    /// both in 16 registers the tile is so small that, on Zen 3, it ran at half of the peak.
    /// </summary>
    public bool HasTwoPasses => Form == TileForm.MirroredRows && Type.Registers < 32;

    /// <summary>The sums in registers at once.</summary>
    public int Sums => Rows * Vectors * Parts;

    /// <summary>The sums, the vectors of B that one step holds, and the temporaries for A.</summary>
    public int Registers => Sums + (Parts * (Vectors + Type.Temporaries));

    /// <summary>The sums in each place. Mirrored rows have an even and an odd one.</summary>
    private int Parts => Form == TileForm.MirroredRows && !HasTwoPasses ? 2 : 1;

    /// <summary>The forms that a type has kernels for. Mirrored columns need two lanes for each point.</summary>
    public static TileForm[] Forms(VectorType type) => type.IsScalar
        ? [TileForm.Plain, TileForm.MirroredRows]
        : [TileForm.Plain, TileForm.MirroredRows, TileForm.MirroredColumns];

    /// <summary>The most rows that fit the registers beside the given number of vectors.</summary>
    public static int Height(VectorType type, TileForm form, int vectors) =>
        Enumerable.Range(1, MaxRows).Count(rows => new Tile(type, form, rows, vectors).Registers <= type.Registers);

    /// <summary>The widest tile whose sums fill three quarters of the registers: it loads least for each multiply-add.</summary>
    public static int Width(VectorType type, TileForm form) => Enumerable.Range(1, MaxVectors).Last(vectors =>
        vectors <= 2 || 4 * new Tile(type, form, Height(type, form, vectors), vectors).Sums >= 3 * type.Registers);

    /// <summary>
    /// The widest tile that is worth having for rows which it covers alone: they are then written in one pass, and in order.
    /// </summary>
    public static int Reach(VectorType type, TileForm form) =>
        form != TileForm.MirroredRows && type.Registers == 32 ? MaxReach : Width(type, form);

    /// <summary>The largest tiles, and every smaller one for the edges.</summary>
    public static IEnumerable<Tile> Family(VectorType type, TileForm form) =>
        from vectors in Enumerable.Range(1, Reach(type, form))
        from rows in Enumerable.Range(1, Height(type, form, vectors))
        select new Tile(type, form, rows, vectors);

    /// <summary>The masked tiles. Only AVX-512 has masks that cost nothing, and mirrored columns come in whole vectors.</summary>
    public static IEnumerable<Tile> MaskedFamily(VectorType type, TileForm form) =>
        from tile in Family(type, form)
        where type.Bits == 512 && form != TileForm.MirroredColumns && tile.Vectors == 1
        select tile with { IsMasked = true };
}
