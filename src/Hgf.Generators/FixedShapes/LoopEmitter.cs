namespace Hgf.Generators.FixedShapes;

/// <summary>Emits a kernel too large to unroll: for each mode, loops with constant bounds around one register tile.</summary>
internal sealed class LoopEmitter(SourceWriter writer, FixedShape shape, VectorType widest)
{
    /// <summary>With two units of latency four, more sums than this gain little.</summary>
    private const int MaxSums = 12;

    public void Emit()
    {
        Pass[] passes = [.. shape.Passes(shape.Dimension)];
        string source = "values";
        foreach (Pass pass in passes)
        {
            writer.Gap();
            writer.Line($"// Axis {pass.Axis}: {pass.Nodes} nodes to {pass.Points} points.");
            string target = pass == passes.Last() ? "destination" : Buffer($"after{pass.Axis}", pass.OutputLength);
            if (pass.Axis < shape.Last)
            {
                using var slices = writer.Block($"for (nint slice = 0; slice < {pass.Outer}; slice++)");
                writer.Line($"ref {shape.Element} from = ref {VectorType.At(source, $"slice * {pass.Nodes * pass.Inner}")};");
                writer.Line($"ref {shape.Element} to = ref {VectorType.At(target, $"slice * {pass.Points * pass.Inner}")};");
                Product($"w{pass.Axis}", "from", "to", pass.Points, pass.Nodes, pass.Inner);
            }
            else
            {
                string weights = pass.Points == 1 ? $"w{pass.Axis}" : Transposed(pass);
                Product(source, weights, target, pass.Outer, pass.Nodes, pass.Points);
            }

            source = target;
        }
    }

    /// <summary>The size of the fewest equal tiles, each at most the limit, that cover an extent.</summary>
    private static int TileSize(int extent, int limit) => ((extent - 1) / (((extent - 1) / limit) + 1)) + 1;

    private string Buffer(string name, long length)
    {
        writer.Line($"Span<{shape.Element}> {name}Buffer = stackalloc {shape.Element}[{length}];");
        writer.Line($"ref {shape.Element} {name} = ref {name}Buffer[0];");
        return name;
    }

    private string Transposed(Pass pass)
    {
        string name = Buffer("transposed", pass.Nodes * pass.Points);
        using var points = writer.Block($"for (nint i = 0; i < {pass.Points}; i++)");
        using var nodes = writer.Block($"for (nint k = 0; k < {pass.Nodes}; k++)");
        writer.Line(
            $"{VectorType.At(name, $"(k * {pass.Points}) + i")} = {VectorType.At($"w{pass.Axis}", $"(i * {pass.Nodes}) + k")};");
        return name;
    }

    /// <summary>C = AB for row-major matrices. Tiles at the edges step back and overlap their neighbours.</summary>
    private void Product(string a, string b, string c, int rows, int depth, int columns)
    {
        VectorType type = widest.Fitting(columns);
        int vectors = TileSize(((columns - 1) / type.Lanes) + 1, rows == 1 ? MaxSums / 2 : type.Registers / 8);
        int width = Math.Min(vectors * type.Lanes, columns);
        int height = TileSize(rows, MaxSums * (type.Registers / 16) / Math.Max(vectors, 2));
        int Column(int v) => Math.Min(v * type.Lanes, width - type.Lanes);
        using var rowTiles = writer.Block($"for (nint top = 0; top < {rows}; top += {height})");
        using var columnTiles = writer.Block($"for (nint left = 0; left < {columns}; left += {width})");
        writer.Line($"nint i = Math.Min(top, {rows - height}), j = Math.Min(left, {columns - width});");
        writer.Lines(height, r =>
            $"{type.Name} {string.Join(", ", Enumerable.Range(0, vectors).Select(v => $"sum{r}_{v} = default"))};");
        using (writer.Block($"for (nint k = 0; k < {depth}; k++)"))
        {
            writer.Line($"ref {type.Element} a = ref {VectorType.At(a, $"(i * {depth}) + k")};");
            writer.Line($"ref {type.Element} b = ref {VectorType.At(b, $"(k * {columns}) + j")};");
            writer.Lines(vectors, v => $"{type.Name} b{v} = {type.LoadAt("b", $"{Column(v)}")};");
            for (int r = 0; r < height; r++)
            {
                writer.Line($"{type.Name} a{r} = {type.Broadcast(VectorType.At("a", $"{r * depth}"))};");
                writer.Lines(vectors, v => type.Accumulate($"sum{r}_{v}", $"a{r}", $"b{v}"));
            }
        }

        writer.Line($"ref {type.Element} c = ref {VectorType.At(c, $"(i * {columns}) + j")};");
        for (int r = 0; r < height; r++)
        {
            writer.Lines(vectors, v => type.StoreAt($"sum{r}_{v}", "c", $"{(r * columns) + Column(v)}"));
        }
    }
}
