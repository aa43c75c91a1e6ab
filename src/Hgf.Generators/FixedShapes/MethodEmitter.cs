namespace Hgf.Generators.FixedShapes;

/// <summary>Emits a user's method: checks of its arguments, then the kernel for the processor's vector width.</summary>
internal static class MethodEmitter
{
    private const string Kernels = "global::Hgf.Generated.FixedShapeKernels";

    public static string Emit(FixedShapeMethod method)
    {
        var writer = new SourceWriter();
        Implementation(writer, method, depth: 0);

        // In a namespace of their own, the kernels cannot meet the user's names.
        using (writer.Block("namespace Hgf.Generated"))
        {
            foreach (string name in new[] { "", ".Runtime.CompilerServices", ".Runtime.InteropServices", ".Runtime.Intrinsics" })
            {
                writer.Line($"using global::System{name};");
            }

            writer.Gap();
            using var kernels = writer.Block("file static class FixedShapeKernels");
            Dispatch(writer, method.Shape);
            PackingEmitter.Pack(writer, method.Shape.Element);
            writer.Gap();
            Checks(writer, method.Shape.Element);
        }

        return writer.ToString();
    }

    private static void Implementation(SourceWriter writer, FixedShapeMethod method, int depth)
    {
        if (depth < method.Containers.Count)
        {
            using var container = writer.Block(method.Containers[depth]);
            Implementation(writer, method, depth + 1);
            return;
        }

        (FixedShape shape, ValueList<string> names) = (method.Shape, method.Parameters);
        string destination = names[names.Count - 1];
        string[] layouts = [string.Join(" x ", shape.Nodes) + " nodes",
            .. shape.Points.Zip(shape.Nodes, (m, n) => $"{m} points x {n} nodes"), string.Join(" x ", shape.Points) + " points"];
        writer.Line($"// Applies one matrix along each axis: {shape}.");
        using var body = writer.Block(method.Signature);
        writer.Lines(names.Count, i =>
            $"{Kernels}.RequireLength(@{names[i]}.Length, {shape.Lengths[i]}, \"{layouts[i]}\", \"{names[i]}\");");
        writer.Lines(names.Count - 1, i => $"{Kernels}.RequireApart(@{names[i]}, @{destination}, \"{destination}\");");
        writer.Line($"{Kernels}.Run({string.Join(",", names.Select(name => $"\n    ref {Kernels}.Start(@{name})"))});");
    }

    private static void Dispatch(SourceWriter writer, FixedShape shape)
    {
        VectorType[] types = [.. VectorType.Widths.Select(bits => new VectorType(shape.Element, bits))];
        string arguments = shape.KernelParameters.Replace($" {shape.Element} ", " ");
        writer.Line("[MethodImpl(MethodImplOptions.AggressiveInlining)]");
        using (writer.Block($"public static void Run({shape.KernelParameters})"))
        {
            writer.Lines(types.Length, i =>
                $"{(i > 0 ? "else " : "")}{(types[i].IsScalar ? "" : $"if ({types[i].Label}.IsHardwareAccelerated) ")}"
                + $"Run{types[i].Label}({arguments});");
        }

        foreach (VectorType type in types)
        {
            Kernel(writer, shape, type);
        }
    }

    private static void Kernel(SourceWriter writer, FixedShape shape, VectorType type)
    {
        writer.Line($"// The kernel for a processor whose widest type is {type.Name}.");
        writer.Line("[MethodImpl(MethodImplOptions.AggressiveOptimization)]");
        long workspace;
        using (writer.Block($"private static void Run{type.Label}({shape.KernelParameters})"))
        {
            if (UnrolledEmitter.Cheapest(writer, shape, type) is { Cost: <= UnrolledEmitter.MaxCost } unrolled)
            {
                unrolled.Emit();
                return;
            }

            workspace = new LoopEmitter(writer, shape, type).Emit();
        }

        PackingEmitter.Workspace(writer, type, workspace);
        writer.Gap();
    }

    private static void Checks(SourceWriter writer, string element) => writer.Line($$"""
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static ref {{element}} Start(ReadOnlySpan<{{element}}> span) => ref MemoryMarshal.GetReference(span);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void RequireLength(int actual, int expected, string layout, string name)
        {
            if (actual != expected) ThrowLength(actual, expected, layout, name);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static void RequireApart(ReadOnlySpan<{{element}}> input, ReadOnlySpan<{{element}}> destination, string name)
        {
            if (input.Overlaps(destination)) ThrowOverlap(name);
        }

        private static void ThrowLength(int actual, int expected, string layout, string name) =>
            throw new ArgumentException($"{name} has {actual} elements, but needs {expected}: {layout}.", name);

        private static void ThrowOverlap(string name) =>
            throw new ArgumentException($"{name} overlaps an input. It needs memory of its own.", name);
        """);
}
