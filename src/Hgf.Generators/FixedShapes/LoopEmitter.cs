namespace Hgf.Generators.FixedShapes;

/// <summary>Emits a kernel too large to unroll: a <see cref="TiledPass"/> for each mode, with buffers in between.</summary>
internal sealed class LoopEmitter(SourceWriter writer, FixedShape shape, VectorType widest)
{
    /// <summary>With fewer nodes or points, folding and unfolding cost what the halved sums save.</summary>
    private const int MinMirroredExtent = 6;

    /// <summary>Comparing a weight with the last call's takes as long as this many vector multiply-adds for each lane.</summary>
    private const double ComparisonCost = 3;

    /// <summary>The elements of working memory handed out so far.</summary>
    private long _used;

    private int Line => Limits.CacheLineBytes / widest.ElementBytes;

    /// <summary>Emits the body of the kernel, and returns the elements of working memory that it needs.</summary>
    public long Emit()
    {
        Route[] routes = CheapestRoutes();
        writer.Line($"ref {shape.Element} work = ref Workspace{widest.Label}();");
        string source = "values";
        foreach (Route route in routes)
        {
            Pass pass = route.Pass;
            writer.Gap();
            writer.Line($"// Axis {pass.Axis}: {pass.Nodes} nodes to {pass.Points} points.");
            string target = route == routes.Last() ? "destination" : Buffer($"after{pass.Axis}", pass.OutputLength);
            Call(route, source, target);
            source = target;
        }

        foreach (Route route in routes)
        {
            writer.Gap();
            route.Plain.Emit(writer);
            route.Mirrored?.Emit(writer);
        }

        return _used + Line;
    }

    private static IEnumerable<int[]> Permutations(int[] items) => items.Length == 1
        ? [items]
        : items.SelectMany(first => Permutations([.. items.Except([first])]).Select(rest => (int[])[first, .. rest]));

    /// <summary>The order of the modes is fixed before the matrices are known, so mirrored and plain ones count alike.</summary>
    private Route[] CheapestRoutes()
    {
        var orders = from axes in Permutations([.. Enumerable.Range(0, shape.Dimension)])
                     let passes = shape.PassesInOrder(axes).ToArray()
                     let buffers = passes.Take(shape.Last).Sum(pass => pass.OutputLength)
                     where buffers * widest.ElementBytes <= FixedShape.MaxWorkingBytes
                     let routes = passes.Select(RouteOf).ToArray()
                     orderby routes.Sum(route => route.Plain.Cost + (route.Mirrored ?? route.Plain).Cost)
                     select routes;
        return orders.First();
    }

    private Route RouteOf(Pass pass)
    {
        bool isLast = pass.Axis == shape.Last;
        var plain = new TiledPass(pass, widest, isLast, isMirrored: false);
        if (Math.Min(pass.Nodes, pass.Points) < MinMirroredExtent)
        {
            return new(pass, plain, null);
        }

        // The last axis compares its weights anyway, to keep their transpose.
        var mirrored = new TiledPass(pass, widest, isLast, isMirrored: true);
        double comparison = isLast ? 0 : ComparisonCost * pass.Nodes * pass.Points / widest.Lanes;
        return new(pass, plain, mirrored.Cost + (2 * comparison) < plain.Cost ? mirrored : null);
    }

    private void Call(Route route, string source, string target)
    {
        Pass pass = route.Pass;
        string given = $"w{pass.Axis}";
        string Run(TiledPass tiles, string weights) => $"{tiles.Name}(ref {source}, ref {weights}, ref {target});";

        bool transposes = pass.Axis == shape.Last && pass.Points > 1;
        if (!transposes && route.Mirrored is null)
        {
            writer.Line(Run(route.Plain, given));
            return;
        }

        string known = Buffer($"known{pass.Axis}", (pass.Nodes * pass.Points) + 1);
        string packed = Buffer($"packed{pass.Axis}", (pass.Nodes + 1) * pass.Points);
        string options = $"transposes: {Literal(transposes)}, mayMirror: {Literal(route.Mirrored is not null)}";
        string pack = $"Pack(ref {given}, {pass.Points}, {pass.Nodes}, {options}, ref {known}, ref {packed})";
        string plain = Run(route.Plain, transposes ? packed : given);
        if (route.Mirrored is null)
        {
            writer.Line($"{pack};\n{plain}");
        }
        else
        {
            writer.Line($"if ({pack})\n    {Run(route.Mirrored, packed)}\nelse\n    {plain}");
        }

        static string Literal(bool value) => value ? "true" : "false";
    }

    private string Buffer(string name, long length)
    {
        writer.Line($"ref {shape.Element} {name} = ref {VectorType.At("work", $"{_used}")};");
        _used += (length + Line - 1) / Line * Line;
        return name;
    }

    /// <summary>The ways of doing a pass: for any matrix, and for a centrosymmetric one if that is faster.</summary>
    private sealed record Route(Pass Pass, TiledPass Plain, TiledPass? Mirrored);
}
