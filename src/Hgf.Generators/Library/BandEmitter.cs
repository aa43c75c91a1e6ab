namespace Hgf.Generators.Library;

/// <summary>
/// Emits the kernels for a last mode with short runs, such as a spline's. Each panel is two vectors of points, and a kernel
/// slides along a few lines from panel to panel, where a tile would spend longer on starting than on its sums.
/// </summary>
internal sealed class BandEmitter(SourceWriter writer, VectorType type)
{
    /// <summary>The lines that share each vector of weights. Each is a stream of stores.</summary>
    private const int Lines = 4;

    /// <summary>The vectors of points in a panel, which share each value that is broadcast. One took a quarter longer.</summary>
    private const int Vectors = 2;

    private string Pointer => type.Element + "*";

    public static string Emit()
    {
        SourceWriter writer = LibraryGenerator.NewFile();
        using (writer.Block("internal static unsafe class BandKernels"))
        {
            writer.Line($"public const int Vectors = {Vectors};");
            writer.Gap();
            Dispatch(writer);
            foreach (VectorType type in VectorType.All)
            {
                new BandEmitter(writer, type).Kernel();
            }
        }

        return writer.ToString();
    }

    private static void Dispatch(SourceWriter writer)
    {
        writer.Line("// Applies panels of that many vectors each, whose weights start at their offsets, to contiguous lines.");
        writer.Line("// The output is prefetched so many elements ahead, unless that is zero.");
        using var method = writer.Block(
            "public static void Multiply<T>(int bits, ReadOnlySpan<Panel> panels, T* weights, Slices<T> lines, nint ahead)\n"
            + "    where T : unmanaged");
        LibraryGenerator.SwitchOnType(writer, VectorType.All, type =>
            $"Band{type.Label}(panels, ({type.Element}*)weights, *(Slices<{type.Element}>*)&lines, ahead);");
    }

    private void Kernel()
    {
        writer.Line($"// {Lines} lines at a time, then the rest one by one. It rounds exactly as the register tiles do.");
        writer.Line("[MethodImpl(MethodImplOptions.AggressiveOptimization)]");
        string parameters = $"ReadOnlySpan<Panel> panels, {Pointer} weights, in Slices<{type.Element}> lines, nint ahead";
        using var method = writer.Block($"private static void Band{type.Label}({parameters})");
        writer.Line("nint inputRow = lines.InputStride, outputRow = lines.OutputStride, i = 0;");
        Sweep(Lines);
        Sweep(1);
    }

    private void Sweep(int lines)
    {
        using var rows = writer.Block($"for (; i + {lines} <= lines.Count; i += {lines})");
        writer.Lines(lines, r => $"{Pointer} input{r} = lines.Input + ((i + {r}) * inputRow);");
        writer.Line($"{Pointer} output = lines.Output + (i * outputRow);");
        using var panels = writer.Block("foreach (ref readonly Panel panel in panels)");
        writer.Line($"{Pointer} b = weights + panel.Offset;");
        writer.Lines(lines * Vectors, n => $"{type.Name} sum{n / Vectors}{n % Vectors} = default;");
        writer.Line("nint k = panel.First;");
        Steps("panel.First + panel.Lead", lines, vectors: [0]);
        Steps("panel.First + panel.Depth - panel.Trail", lines, vectors: [0, 1]);
        Steps("panel.First + panel.Depth", lines, vectors: [1]);
        for (int r = 0; r < lines; r++)
        {
            writer.Line(r == 0 ? $"{Pointer} c = output + panel.Start;" : "c += outputRow;");
            writer.Lines(Vectors, v => type.Store($"sum{r}{v}", $"c + {v * type.Lanes}"));
        }

        Prefetch(lines);
    }

    private void Prefetch(int lines)
    {
        using var wanted = writer.Block("if (Sse.IsSupported && ahead != 0)");
        for (int r = 0; r < lines; r++)
        {
            writer.Line(r == 0 ? $"{Pointer} soon = output + panel.Start + ahead;" : "soon += outputRow;");
            writer.Line(type.Prefetch("soon", Vectors));
        }
    }

    /// <summary>Adds the nodes from k up to <paramref name="end"/> to the sums of some of a panel's vectors.</summary>
    private void Steps(string end, int lines, int[] vectors)
    {
        using var loop = writer.Block($"for (nint end = {end}; k < end; k++, b += {Vectors * type.Lanes})");
        foreach (int v in vectors)
        {
            writer.Line($"{type.Name} weight{v} = {type.Load($"b + {v * type.Lanes}")};");
        }

        for (int r = 0; r < lines; r++)
        {
            writer.Line($"{type.Name} value{r} = {type.Broadcast($"input{r}[k]")};");
            foreach (int v in vectors)
            {
                writer.Line(type.Accumulate($"sum{r}{v}", $"value{r}", $"weight{v}"));
            }
        }
    }
}
