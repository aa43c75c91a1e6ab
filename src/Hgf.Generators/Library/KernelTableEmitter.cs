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
                Family(writer, $"{form}{type.Label}", Tile.Width(type, form), [.. Tile.Family(type, form)]);
                if (Tile.MaskedFamily(type, form).ToArray() is { Length: > 0 } masked)
                {
                    Family(writer, $"{form}Masked", 1, masked);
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
        using (writer.Block($"public static TileFamily<{element}> Family(TileForm form, int bits, bool isMasked)"))
        using (writer.Block("switch (form, bits, isMasked)"))
        {
            foreach (VectorType type in VectorType.All.Where(type => type.Element == element))
            {
                foreach (TileForm form in Tile.Forms(type))
                {
                    writer.Line($"case (TileForm.{form}, {type.Bits}, false): return {form}{type.Label}();");
                    if (Tile.MaskedFamily(type, form).Any())
                    {
                        writer.Line($"case (TileForm.{form}, {type.Bits}, true): return {form}Masked();");
                    }
                }
            }

            writer.Line("default: throw new ArgumentOutOfRangeException(nameof(bits));");
        }

        return writer.ToString();
    }

    private static string ClassName(string element) => element == "double" ? "DoubleTiles" : "SingleTiles";

    /// <summary>Some kernels, and the method that makes their table.</summary>
    private static void Family(SourceWriter writer, string name, int width, Tile[] tiles)
    {
        VectorType type = tiles[0].Type;
        writer.Line("// The kernels by vectors, then by rows.");
        writer.Line($"private static TileFamily<{type.Element}> {name}() => new({type.Lanes}, {width},\n[");
        foreach (var byRows in tiles.GroupBy(tile => tile.Vectors))
        {
            writer.Line($"    [\n{string.Concat(byRows.Select(tile => $"        new(&{tile.Name}),\n"))}    ],");
        }

        writer.Line("]);");
        writer.Gap();
        foreach (Tile tile in tiles)
        {
            TileEmitter.For(writer, tile).Emit();
        }
    }
}
