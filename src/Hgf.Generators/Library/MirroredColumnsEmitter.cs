namespace Hgf.Generators.Library;

/// <summary>
/// Emits a tile of a mirrored last mode. Its loop is the plain one on pairs: the lanes hold even and odd sums by turns. The
/// stores pull those apart, two vectors at a time.
/// </summary>
internal sealed class MirroredColumnsEmitter(SourceWriter writer, Tile tile) : TileEmitter(writer, tile)
{
    protected override bool MayBeRagged => false;

    protected override string MirrorDirection => "+";

    /// <summary>The points whose sums share a vector.</summary>
    private int Points => Type.Lanes / 2;

    protected override void Sums()
    {
        PrefetchInOrder();
        SumProducts(address => $"Pairs.Broadcast{Type.Bits}(({Pointer})({address}))");
    }

    protected override void Stores()
    {
        Writer.Line("byte* c = (byte*)(cStart + (j >> 1)), mirror = (byte*)(mirrorStart - (j >> 1) + 1);");
        ScaledOrNot(isScaled =>
        {
            if (isScaled)
            {
                Writer.Line("byte* scales = (byte*)(bStart + j + (p.Depth * p.BStep));");
            }

            EachRow("c += cRow;\nmirror += cRow;", r =>
            {
                for (int v = 0; v < Tile.Vectors; v += 2)
                {
                    if (isScaled && r == 0)
                    {
                        LoadScales(v);
                    }

                    StoreTwo(r, v, isScaled);
                }
            });
        });
    }

    /// <summary>Loaded where they are first needed, when some sums have left their registers.</summary>
    private void LoadScales(int v)
    {
        string both = $"{Load(At("scales", v))}, {Load(At("scales", Partner(v)))}";
        Writer.Line($"{Type.Name} scale{v} = Pairs.Firsts({both});");
        Writer.Line($"{Type.Name} imageScale{v} = Pairs.Seconds({both});");
    }

    /// <summary>Stores the points of a vector of sums and its partner, and their images.</summary>
    private void StoreTwo(int r, int v, bool isScaled)
    {
        string both = $"sum{r}{v}, sum{r}{Partner(v)}";
        Writer.Line($"{Type.Name} even{r}{v} = Pairs.Firsts({both}), odd{r}{v} = Pairs.Seconds({both});");
        string front = isScaled ? $"(even{r}{v} + odd{r}{v}) * scale{v}" : $"even{r}{v} + odd{r}{v}";
        string image = isScaled ? $"(even{r}{v} - odd{r}{v}) * imageScale{v}" : $"even{r}{v} - odd{r}{v}";

        int count = Partner(v) == v ? Points : Type.Lanes;
        int start = v * Points * Type.ElementBytes;
        string frontAddress = $"({Pointer})(c + {start})";
        string imageAddress = $"({Pointer})(mirror - {start + (count * Type.ElementBytes)})";
        front = Type.Shuffle(front, lane => LaneOf(lane));
        image = Type.Shuffle(image, lane => LaneOf(count - 1 - (lane % count)));
        Writer.Line(count == Points ? Type.StoreHalf(front, frontAddress) : Type.Store(front, frontAddress));
        Writer.Line(count == Points ? Type.StoreHalf(image, imageAddress) : Type.Store(image, imageAddress));
    }

    /// <summary>The next vector. The last of an odd number stands in for its own.</summary>
    private int Partner(int v) => Math.Min(v + 1, Tile.Vectors - 1);

    /// <summary>Where a point of two vectors lies once they are pulled apart: each 128 bits hold some from both.</summary>
    private int LaneOf(int point)
    {
        int run = 8 / Type.ElementBytes;
        int vector = point / Points;
        int place = point % Points;
        return (place / run * 2 * run) + (vector * run) + (place % run);
    }
}
