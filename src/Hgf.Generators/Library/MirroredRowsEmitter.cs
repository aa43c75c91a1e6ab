namespace Hgf.Generators.Library;

/// <summary>Emits a tile of a mirrored leading mode. It folds the rows of B into even and odd parts as it reads them.</summary>
internal sealed class MirroredRowsEmitter(SourceWriter writer, Tile tile) : TileEmitter(writer, tile)
{
    private static readonly Part s_even = new("even", "+", 0), s_odd = new("odd", "-", 1);

    protected override string RowOfA => "2";

    protected override string MirrorDirection => "-";

    protected override void Prepare()
    {
        if (Tile.HasTwoPasses)
        {
            Writer.Line($"byte* stash = stackalloc byte[{(Tile.Sums + 1) * VectorBytes}];");
            Writer.Line($"stash += -(nint)stash & {VectorBytes - 1};");
        }
    }

    protected override void Sums()
    {
        Prefetch("cStart + j", "+");
        if (!Tile.HasTwoPasses)
        {
            Prefetch("mirrorStart + j", "-");
            Pass(s_even, s_odd);
            return;
        }

        Pass(s_even);
        for (int r = 0; r < Tile.Rows; r++)
        {
            Writer.Lines(Tile.Vectors, v => Store($"even{r}{v}", Stashed(r, v)));
        }

        Prefetch("mirrorStart + j", "-");
        Pass(s_odd);
    }

    protected override void Stores()
    {
        Writer.Line("byte* c = (byte*)(cStart + j), mirror = (byte*)(mirrorStart + j);");
        ScaledOrNot(isScaled =>
        {
            if (isScaled)
            {
                Writer.Line($"{Pointer} scales = aStart + (((p.Depth + 1) >> 1) * p.AStep);");
            }

            EachRow("c += cRow;\nmirror -= cRow;", r => StoreRow(r, isScaled));
        });
    }

    private void StoreRow(int r, bool isScaled)
    {
        string Scaled(string value, int index) => isScaled ? $"({value}) * {Type.Broadcast($"scales[{index}]")}" : value;
        for (int v = 0; v < Tile.Vectors; v++)
        {
            string even = $"even{r}{v}";
            if (Tile.HasTwoPasses)
            {
                even = $"stashed{r}{v}";
                Writer.Line($"{Type.Name} {even} = {Load(Stashed(r, v))};");
            }

            Writer.Line(Store(Scaled($"{even} + odd{r}{v}", 2 * r), At("c", v)));
            Writer.Line(Store(Scaled($"{even} - odd{r}{v}", (2 * r) + 1), At("mirror", v)));
        }
    }

    private void Prefetch(string start, string direction)
    {
        using var wanted = Writer.Block("if (Sse.IsSupported && p.Ahead != 0)");
        PrefetchRows(start, direction);
    }

    /// <summary>One loop over the depth, which builds the sums of some parts.</summary>
    private void Pass(params Part[] parts)
    {
        foreach (Part part in parts)
        {
            Declare(part.Name);
        }

        using var scope = Writer.Block();
        Writer.Line("byte* a = (byte*)aStart, b = (byte*)(bStart + j), back = b + ((p.Depth - 1) * bStep);");
        Loop("b <= back", () =>
        {
            for (int v = 0; v < Tile.Vectors; v++)
            {
                Fold(parts, v);
            }

            for (int r = 0; r < Tile.Rows; r++)
            {
                foreach (Part part in parts)
                {
                    string weight = $"{part.Name}Weight{r}";
                    Writer.Line($"{Type.Name} {weight} = {Broadcast($"a + {((2 * r) + part.Index) * Type.ElementBytes}")};");
                    Writer.Lines(Tile.Vectors, v => Type.Accumulate($"{part.Name}{r}{v}", weight, $"{part.Name}Data{v}"));
                }
            }

            Writer.Line("a += aStep;\nb += bStep;\nback -= bStep;");
        });
    }

    private void Fold(Part[] parts, int v)
    {
        string front = Load(At("b", v));
        string back = Load(At("back", v));
        if (parts.Length > 1)
        {
            Writer.Line($"{Type.Name} x{v} = {front}, y{v} = {back};");
            front = $"x{v}";
            back = $"y{v}";
        }

        Writer.Lines(parts.Length, i => $"{Type.Name} {parts[i].Name}Data{v} = {front} {parts[i].Sign} {back};");
    }

    private string Stashed(int row, int vector) => $"stash + {((row * Tile.Vectors) + vector) * VectorBytes}";

    /// <summary>One kind of sum: its name, the sign that folds the data for it, and its place among a step's weights.</summary>
    private sealed record Part(string Name, string Sign, int Index);
}
