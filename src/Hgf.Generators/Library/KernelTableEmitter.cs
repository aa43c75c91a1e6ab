namespace Hgf.Generators.Library;

/// <summary>Emits the tile kernels, and the tables in which the runtime looks them up.</summary>
internal static class KernelTableEmitter
{
    /// <summary>Every kernel of one vector type, with one table for each form.</summary>
    public static string Kernels(VectorType type)
    {
        SourceWriter writer = LibraryGenerator.NewFile();
        using (writer.Block($"internal static unsafe partial class {ClassName(type.Element)}"))
        {
            foreach (TileForm form in Tile.Forms(type))
            {
                Table(writer, type, form);
                foreach (Tile tile in Tile.Family(type, form))
                {
                    TileEmitter.For(writer, tile).Emit();
                }
            }
        }

        return writer.ToString();
    }

    /// <summary>The method that finds a table by form and width.</summary>
    public static string Index(string element)
    {
        SourceWriter writer = LibraryGenerator.NewFile();
        using (writer.Block($"internal static partial class {ClassName(element)}"))
        using (writer.Block($"public static TileFamily<{element}> Family(TileForm form, int bits)"))
        using (writer.Block("switch (form, bits)"))
        {
            foreach (VectorType type in VectorType.All.Where(type => type.Element == element))
            {
                foreach (TileForm form in Tile.Forms(type))
                {
                    writer.Line($"case (TileForm.{form}, {type.Bits}): return {form}{type.Label}();");
                }
            }

            writer.Line("default: throw new ArgumentOutOfRangeException(nameof(bits));");
        }

        return writer.ToString();
    }

    private static string ClassName(string element) => element == "double" ? "DoubleTiles" : "SingleTiles";

    private static void Table(SourceWriter writer, VectorType type, TileForm form)
    {
        writer.Line("// The kernels by vectors, then by rows.");
        int width = Tile.Width(type, form);
        writer.Line($"private static TileFamily<{type.Element}> {form}{type.Label}() => new({type.Lanes}, {width},\n[");
        foreach (var tiles in Tile.Family(type, form).GroupBy(tile => tile.Vectors))
        {
            writer.Line($"    [\n{string.Concat(tiles.Select(tile => $"        new(&{tile.Name}),\n"))}    ],");
        }

        writer.Line("]);");
        writer.Gap();
    }
}
