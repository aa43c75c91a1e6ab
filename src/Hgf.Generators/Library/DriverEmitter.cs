namespace Hgf.Generators.Library;

/// <summary>Emits the depth-first driver of each dimension. Each calls the one below it directly.</summary>
internal static class DriverEmitter
{
    private const string Parameters = "Stage<T> stage, in Slices<T> slices, T* scratch";

    public static string Emit()
    {
        SourceWriter writer = LibraryGenerator.NewFile();
        using (writer.Block("internal static unsafe class Drivers<T>\n    where T : unmanaged, IFloatingPointIeee754<T>"))
        {
            Dispatch(writer, "Contract", Parameters, "stage, slices, scratch", from: 1);
            Dispatch(writer, "ContractPanel", $"{Parameters}, in Panel panel", "stage, slices, scratch, panel", from: 2);
            writer.Line($"""
                // Applies the last mode to lines.
                private static void Contract1({Parameters}) =>
                    stage.MultiplyLines(slices, 0, stage.LineParts, scratch);
                """);
            for (int dimension = 2; dimension <= Limits.MaxDimension; dimension++)
            {
                writer.Gap();
                Driver(writer, dimension);
            }
        }

        return writer.ToString();
    }

    private static void Dispatch(SourceWriter writer, string name, string parameters, string arguments, int from)
    {
        using var method = writer.Block($"public static void {name}({parameters})");
        using var cases = writer.Block("switch (stage.Dimension)");
        writer.Lines(Limits.MaxDimension - from + 1, i => $"case {from + i}: {name}{from + i}({arguments}); break;");
    }

    private static void Driver(SourceWriter writer, int dimension) => writer.Line($$"""
        // Applies the last {{dimension}} modes to slices of {{dimension}} axes, a cache-sized group at a time.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void Contract{{dimension}}({{Parameters}})
        {
            T* rest = scratch + stage.BufferLength;
            for (int start = 0; start < slices.Count; start += stage.Group)
            {
                Slices<T> group = slices.Take(start, stage.Group);
                if (stage.IsInPlace)
                {
                    Contract{{dimension - 1}}(stage.Next, stage.InputToBuffer(group, group.Output), scratch);
                    stage.MultiplyInPlace(group.Output, 0, stage.Width, scratch);
                    continue;
                }

                if (stage.InnerFirst)
                {
                    Contract{{dimension - 1}}(stage.Next, stage.InputToBuffer(group, scratch), rest);
                }

                foreach (ref readonly Panel panel in stage.Panels)
                {
                    if (stage.InnerFirst)
                    {
                        stage.MultiplyFromBuffer(panel, scratch, group, 0, stage.Width, rest);
                    }
                    else
                    {
                        ContractPanel{{dimension}}(stage, group, scratch, panel);
                    }
                }
            }
        }

        // Applies one panel of the first of {{dimension}} modes, then finishes its rows while they are in cache.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static void ContractPanel{{dimension}}({{Parameters}}, in Panel panel)
        {
            T* rest = scratch + stage.BufferLength;
            stage.MultiplyToBuffer(panel, slices, scratch, 0, stage.Width, rest);
            Contract{{dimension - 1}}(stage.Next, stage.BufferToOutput(panel, scratch, slices, mirror: false), rest);
            if (stage.IsSplit(panel))
            {
                Contract{{dimension - 1}}(stage.Next, stage.BufferToOutput(panel, scratch, slices, mirror: true), rest);
            }
        }
        """);
}
