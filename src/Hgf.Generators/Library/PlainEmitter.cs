namespace Hgf.Generators.Library;

/// <summary>Emits a tile of C = AB, C += AB or C -= AB.</summary>
internal sealed class PlainEmitter(SourceWriter writer, Tile tile) : TileEmitter(writer, tile)
{
    protected override void Sums()
    {
        PrefetchInOrder();
        Prefetch();
        SumProducts(Broadcast);
    }

    protected override void Stores()
    {
        Writer.Line("byte* c = (byte*)(cStart + j);");
        using (Writer.Block("if (p.Update != Update.Set)"))
        {
            Writer.Line("// All of C is read before any of it is written, since two vectors may overlap.");
            Writer.Line($"{Type.Name} sign = {Type.Broadcast($"({Type.Element})(int)p.Update")};");
            Writer.Line("byte* old = c;");
            EachRow("old += cRow;", r =>
                Writer.Lines(Tile.Vectors, v => $"sum{r}{v} = {Load(At("old", v))} + (sign * sum{r}{v});"));
        }

        EachRow("c += cRow;", r => Writer.Lines(Tile.Vectors, v => Store($"sum{r}{v}", At("c", v))));
    }

    private void Prefetch()
    {
        using var wanted = Writer.Block("if (Sse.IsSupported && p.Ahead != 0)");
        PrefetchRows("cStart + j", "+");

        int line = Limits.CacheLineBytes / Type.ElementBytes;
        Writer.Line("// Each tile of this row of tiles prefetches one row of A for the next.");
        Writer.Line($"nint turn = (nint)((uint)(j - left) / {Width});");
        using var due = Writer.Block($"if (turn < {Tile.Rows} && p.AStep == 1)");
        Writer.Line($"{Pointer} below = aStart + (({Tile.Rows} + turn) * p.ARow);");
        Writer.Line($"for (nint k = 0; k < p.Depth; k += {line}) Sse.Prefetch0(below + k);");
    }
}
