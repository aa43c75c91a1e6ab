namespace Hgf.Generators.Library;

/// <summary>Emits the kernels that fold lines into the pairs which a mirrored last mode reads.</summary>
internal static class FoldEmitter
{
    public static string Emit()
    {
        VectorType[] types = [.. VectorType.All.Where(type => !type.IsScalar)];
        SourceWriter writer = LibraryGenerator.NewFile();
        using (writer.Block("internal static unsafe class FoldKernels"))
        {
            Dispatch(writer, types);
            foreach (VectorType type in types)
            {
                Kernel(writer, type);
            }
        }

        return writer.ToString();
    }

    private static void Dispatch(SourceWriter writer, VectorType[] types)
    {
        writer.Line("// Writes x[k] + x[k'] and x[k] - x[k'] by turns, where k' = nodes - 1 - k, for k ≤ k'.");
        writer.Line("// Those pairs fill at least one vector.");
        using var method = writer.Block(
            "public static void Fold<T>(int bits, Slices<T> lines, nint nodes)\n    where T : unmanaged");
        LibraryGenerator.SwitchOnType(writer, types, type => $"Fold{type.Label}(*(Slices<{type.Element}>*)&lines, nodes);");
    }

    private static void Kernel(SourceWriter writer, VectorType type)
    {
        int half = type.Lanes / 2;
        string signs = string.Join(", ", Enumerable.Repeat(type.Element == "double" ? "1d, -1d" : "1f, -1f", half));
        writer.Line($$"""
            [MethodImpl(MethodImplOptions.AggressiveOptimization)]
            private static void Fold{{type.Label}}(in Slices<{{type.Element}}> lines, nint nodes)
            {
                {{type.Name}} signs = {{type.Label}}.Create({{signs}});
                {{type.Element}}* x = lines.Input, pairs = lines.Output;
                nint inputRow = lines.InputStride, outputRow = lines.OutputStride;
                nint back = nodes - {{half}}, last = ((nodes + 1) >> 1) - {{half}};
                for (int i = lines.Count; i > 0; i--, x += inputRow, pairs += outputRow)
                {
                    for (nint k = 0; k < last; k += {{half}})
                    {
                        {{Step(type, "k")}}
                    }

                    {{Step(type, "last")}}
                }
            }
            """);
        writer.Gap();
    }

    /// <summary>The statement that folds half a vector of nodes, from k on, with their images.</summary>
    private static string Step(VectorType type, string k)
    {
        int half = type.Lanes / 2;
        string front = type.Shuffle(type.LoadHalf($"(x + {k})"), lane => lane / 2);
        string back = type.Shuffle(type.LoadHalf($"(x + back - {k})"), lane => half - 1 - (lane / 2));
        return type.Store($"{type.Label}.MultiplyAddEstimate({back}, signs, {front})", $"pairs + (2 * {k})");
    }
}
