namespace Hgf.Generators.Library;

/// <summary>
/// Turns a <see cref="Tile"/> into a method that covers part of a product with tiles of that size. This class walks from tile
/// to tile, and the one for each form emits a tile's sums and stores.
/// </summary>
/// <remarks>Pointers that move in the inner loops count bytes, since the JIT would scale a stride again at each step.</remarks>
internal abstract class TileEmitter(SourceWriter writer, Tile tile)
{
    protected SourceWriter Writer => writer;

    protected Tile Tile => tile;

    protected VectorType Type => tile.Type;

    protected string Pointer => Type.Element + "*";

    protected int VectorBytes => Type.Lanes * Type.ElementBytes;

    /// <summary>The columns of B in a tile.</summary>
    protected int Width => tile.Vectors * Type.Lanes;

    /// <summary>Whether the columns may end inside a vector.</summary>
    protected virtual bool MayBeRagged => true;

    /// <summary>The step of A from one row to the next.</summary>
    protected virtual string RowOfA => "p.ARow";

    /// <summary>The sign of the step from one row of mirror images to the next. Null if there are none.</summary>
    protected virtual string? MirrorDirection => null;

    public static TileEmitter For(SourceWriter writer, Tile tile) => tile.Form switch
    {
        TileForm.Plain => new PlainEmitter(writer, tile),
        TileForm.MirroredRows => new MirroredRowsEmitter(writer, tile),
        _ => new MirroredColumnsEmitter(writer, tile),
    };

    public void Emit()
    {
        writer.Line($"// {tile.Form} product in tiles of {tile.Rows} rows by {Width} columns.");
        writer.Line("[MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]");
        string parameters = $"in KernelOperands<{Type.Element}> p, nint top, nint bottom, nint left, nint right";
        using var method = writer.Block($"private static void {tile.Name}({parameters})");
        if (tile.IsMasked)
        {
            string count = Type.Broadcast($"({Type.Element})(right - left)");
            writer.Line($"{Type.Name} mask = {Type.Label}.LessThan({Type.Name}.Indices, {count});");
        }

        Prepare();
        writer.Line($"nint aRow = {Bytes("p.ARow")}, aStep = {Bytes("p.AStep")}, bStep = {Bytes("p.BStep")};");
        using var slices = writer.Block("for (nint slice = 0; slice <= p.Repeats; slice++)");
        writer.Line($"{Pointer} aStart = p.A + (top * {RowOfA});");
        writer.Line($"{Pointer} bStart = p.B + (slice * p.BSlice), cStart = p.C + (slice * p.CSlice) + (top * p.CRow);");
        string down = $"aStart += {tile.Rows} * {RowOfA}, cStart += {tile.Rows} * p.CRow";
        if (MirrorDirection is not null)
        {
            writer.Line($"{Pointer} mirrorStart = p.Mirror + (slice * p.CSlice) {MirrorDirection} (top * p.CRow);");
            down += $", mirrorStart {MirrorDirection}= {tile.Rows} * p.CRow";
        }

        using var rows = writer.Block($"for (nint i = top; i < bottom; i += {tile.Rows}, {down})");
        using var columns = writer.Block($"for (nint j = left; j < right; j += {Width})");
        if (MayBeRagged && tile.Vectors > 1)
        {
            writer.Line("// At a ragged edge the last vector steps back, and overlaps the one before it.");
            writer.Line($"nint spare = right - j - {Width};");
            writer.Line($"nint last = {Bytes($"({Width - Type.Lanes} + (spare & (spare >> 63)))")};");
        }

        Sums();
        writer.Line($"nint cRow = {Bytes("p.CRow")};");
        Stores();
    }

    /// <summary>Emits what the method does once, before its first tile.</summary>
    protected virtual void Prepare()
    {
    }

    protected abstract void Sums();

    protected abstract void Stores();

    /// <summary>The loop that sums A times B. <paramref name="ofA"/> makes a vector of what lies at an address.</summary>
    protected void SumProducts(Func<string, string> ofA)
    {
        Declare("sum");
        using var scope = writer.Block();
        writer.Line("byte* a = (byte*)aStart, b = (byte*)(bStart + j);");

        // An address may scale a register by 2 or 4, so only the odd rows need offsets of their own.
        writer.Lines((tile.Rows / 2) - 1, n => $"nint aRow{(2 * n) + 3} = {(2 * n) + 3} * aRow;");
        writer.Line("nint k = p.Depth;");
        Loop("--k != 0", () =>
        {
            writer.Line($"{Type.Name} {EachVector(v => $"b{v} = {Load(At("b", v))}")};");
            for (int r = 0; r < tile.Rows; r++)
            {
                writer.Line($"{Type.Name} a{r} = {ofA(InRowOfA(r))};");
                writer.Lines(tile.Vectors, v => Type.Accumulate($"sum{r}{v}", $"a{r}", $"b{v}"));
            }

            writer.Line("a += aStep;\nb += bStep;");
        });
    }

    /// <summary>Declares a zero for each place in the tile.</summary>
    protected void Declare(string name)
    {
        writer.Gap();
        writer.Lines(tile.Rows, r => $"{Type.Name} {EachVector(v => $"{name}{r}{v} = default")};");
    }

    /// <summary>Prefetches rows as wide as the tile's, from a pointer on and in one direction.</summary>
    protected void PrefetchRows(string start, string direction)
    {
        writer.Line($"{Pointer} soon = {start} + p.Ahead;");
        EachRow($"soon {direction}= p.CRow;", _ => writer.Line(Type.Prefetch("soon", tile.Vectors)));
    }

    /// <summary>Prefetches as much as the tile writes, from the cursor on.</summary>
    protected void PrefetchInOrder()
    {
        using var wanted = writer.Block("if (Sse.IsSupported && p.Cursor != null)");
        writer.Line($"{Pointer} next = *p.Cursor;");
        writer.Line($"*p.Cursor = next + {tile.Rows * Width};");
        writer.Line(Type.Prefetch("next", tile.Rows * tile.Vectors));
    }

    protected void Loop(string condition, Action body)
    {
        using (writer.Block("do"))
        {
            body();
        }

        writer.Continue($"while ({condition});");
    }

    /// <summary>Emits a mirrored tile's stores twice: with factors, and without.</summary>
    protected void ScaledOrNot(Action<bool> stores)
    {
        using (writer.Block("if (!p.IsScaled)"))
        {
            stores(false);
        }

        writer.Continue("else");
        using (writer.Block())
        {
            stores(true);
        }
    }

    /// <summary>Emits code for each row, with the statement that moves to the next row in between.</summary>
    protected void EachRow(string advance, Action<int> emit)
    {
        emit(0);
        for (int r = 1; r < tile.Rows; r++)
        {
            writer.Line(advance);
            emit(r);
        }
    }

    protected string At(string pointer, int vector) =>
        vector == 0 ? pointer
        : MayBeRagged && vector == tile.Vectors - 1 ? $"{pointer} + last"
        : $"{pointer} + {vector * VectorBytes}";

    protected string Load(string address) => tile.IsMasked
        ? $"Avx512F.MaskLoad(({Pointer})({address}), mask, {Type.Name}.Zero)"
        : Type.Load($"({Pointer})({address})");

    protected string Store(string value, string address) => tile.IsMasked
        ? $"Avx512F.MaskStore(({Pointer})({address}), mask, {value});"
        : Type.Store(value, $"({Pointer})({address})");

    protected string Broadcast(string address) => Type.Broadcast($"*({Pointer})({address})");

    private static string InRowOfA(int row) => row switch
    {
        0 => "a",
        1 => "a + aRow",
        2 or 4 => $"a + ({row} * aRow)",
        6 => "a + (2 * aRow3)",
        _ => $"a + aRow{row}",
    };

    private string EachVector(Func<int, string> item) => string.Join(", ", Enumerable.Range(0, tile.Vectors).Select(item));

    private string Bytes(string elements) => $"{elements} * {Type.ElementBytes}";
}
