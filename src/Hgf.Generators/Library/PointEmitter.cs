namespace Hgf.Generators.Library;

/// <summary>
/// Emits the kernels that evaluate a tensor at a block of queries. Each lane of a vector is one query, so the last axis
/// is a tile of a matrix product, and the axis before it is summed while that tile is still in registers.
/// </summary>
internal sealed class PointEmitter(SourceWriter writer, VectorType type)
{
    private const string ContractParameters =
        "double* values, int* extents, int dimension, double* weights, nint lanes, double* results";
    private const string ChebyshevParameters = "double* x, nint lanes, double* nodes, int count, int terms, double* rows";

    private readonly int _vectors = type.Registers / 8;

    // Each row holds a sum for each vector. The totals, the weights and one value take the remaining registers.
    private int Rows => (type.Registers - (2 * _vectors) - 2) / _vectors;

    public static string Emit()
    {
        SourceWriter writer = LibraryGenerator.NewFile();
        VectorType[] types = [.. VectorType.Widths.Select(bits => new VectorType("double", bits))];
        using (writer.Block("internal static unsafe class PointKernels"))
        {
            Dispatch(writer, types, "Contract", ContractParameters);
            Dispatch(writer, types, "Chebyshev", ChebyshevParameters);
            foreach (VectorType type in types)
            {
                var emitter = new PointEmitter(writer, type);
                emitter.Chebyshev();
                emitter.Entry();
                emitter.Line();
                emitter.Plane();
                for (int dimension = 3; dimension <= Limits.MaxDimension; dimension++)
                {
                    emitter.Outer(dimension);
                }
            }
        }

        return writer.ToString();
    }

    private static void Dispatch(SourceWriter writer, VectorType[] types, string name, string parameters)
    {
        string arguments = string.Join(", ", parameters.Split(',').Select(parameter => parameter.Split(' ').Last()));
        using var method = writer.Block($"public static void {name}(int bits, {parameters})");
        using var cases = writer.Block("switch (bits)");
        writer.Lines(types.Length, i => $"case {types[i].Bits}: {name}{types[i].Label}({arguments}); break;");
    }

    private void Chebyshev()
    {
        string math = type.IsScalar ? type.Element : type.Label;
        writer.Line("// Chebyshev polynomials by their recurrence, and each query's signed distance from the nodes.");
        writer.Line("[MethodImpl(MethodImplOptions.AggressiveOptimization)]");
        using var method = writer.Block($"private static void Chebyshev{type.Label}({ChebyshevParameters})");
        writer.Line($"{type.Name} low = {type.Broadcast("nodes[0]")}, high = {type.Broadcast("nodes[count - 1]")};");
        writer.Line($"{type.Name} middle = (low + high) / 2, scale = {type.Broadcast("2 / (nodes[count - 1] - nodes[0])")};");
        using var queries = writer.Block($"for (nint q = 0; q < lanes; q += {_vectors * type.Lanes})");
        writer.Lines(_vectors, v =>
            $"{type.Name} x{v} = {Load("x + q", v)}, distance{v} = {math}.MinNative(x{v} - low, high - x{v});");
        using (writer.Block("for (nint k = 1; k < count - 1; k++)"))
        {
            writer.Line($"{type.Name} node = {type.Broadcast("nodes[k]")};");
            writer.Lines(_vectors, v => $"distance{v} = {math}.MinNative(distance{v}, {math}.Abs(x{v} - node));");
        }

        writer.Lines(_vectors, v => type.Store($"distance{v}", $"x + q + {v * type.Lanes}"));
        writer.Lines(_vectors, v => $"{type.Name} next{v} = (x{v} - middle) * scale, twice{v} = next{v} + next{v};");
        writer.Lines(_vectors, v => $"{type.Name} current{v} = {type.Broadcast("1.0")};");
        using var terms = writer.Block("for (double* row = rows + q; row < rows + (terms * lanes); row += lanes)");
        writer.Lines(_vectors, v => type.Store($"current{v}", $"row + {v * type.Lanes}"));
        writer.Lines(_vectors, v =>
            $"(current{v}, next{v}) = (next{v}, {math}.MultiplyAddEstimate(twice{v}, next{v}, -current{v}));");
    }

    private void Entry()
    {
        using var method = writer.Block($"private static void Contract{type.Label}({ContractParameters})");
        using var loop = writer.Block($"for (nint q = 0; q < lanes; q += {_vectors * type.Lanes})");
        using var cases = writer.Block("switch (dimension)");
        writer.Lines(Limits.MaxDimension, i =>
            $"case {i + 1}: {Name(i + 1)}(values, extents, weights + q, lanes, results + q); break;");
    }

    private void Line()
    {
        using var method = Method(1);
        using (writer.Block("for (int i = extents[0]; i > 0; i--, values++, weights += lanes)"))
        {
            writer.Line($"{type.Name} value = {type.Broadcast("*values")};");
            writer.Lines(_vectors, v => type.Accumulate($"total{v}", "value", Load("weights", v)));
        }

        Return();
    }

    private void Plane()
    {
        using var method = Method(2);
        writer.Line("nint rows = extents[0], depth = extents[1];");
        writer.Line("double* lastWeights = weights + (rows * lanes);");
        for (int rows = Rows; rows > 0; rows--)
        {
            // A full tile is passed over if a single row would be left after it.
            string condition = rows == Rows && rows > 2 ? $"rows >= {rows} && rows != {rows + 1}" : $"rows >= {rows}";
            using var tile = writer.Block($"for (; {condition}; rows -= {rows})");
            PlaneTile(rows);
        }

        Return();
    }

    private void PlaneTile(int rows)
    {
        writer.Lines(rows, r => $"{type.Name} {Each(v => $"sum{r}{v} = default")};");
        writer.Line("double* w = lastWeights;");
        writer.Lines(rows - 1, r => $"nint row{r + 1} = {r + 1} * depth;");
        using (writer.Block("for (double* end = values + depth; values < end; values++, w += lanes)"))
        {
            writer.Line($"{type.Name} {Each(v => $"w{v} = {Load("w", v)}")};");
            for (int r = 0; r < rows; r++)
            {
                writer.Line($"{type.Name} value{r} = {type.Broadcast(r == 0 ? "*values" : $"values[row{r}]")};");
                writer.Lines(_vectors, v => type.Accumulate($"sum{r}{v}", $"value{r}", $"w{v}"));
            }
        }

        for (int r = 0; r < rows; r++)
        {
            writer.Lines(_vectors, v => type.Accumulate($"total{v}", $"sum{r}{v}", Load("weights", v)));
            writer.Line("weights += lanes;");
        }

        writer.Lines(rows > 1 ? 1 : 0, _ => $"values += row{rows - 1};");
    }

    private void Outer(int dimension)
    {
        using var method = Method(dimension);
        writer.Line("double* innerWeights = weights + (extents[0] * lanes);");
        using (writer.Block("for (int i = extents[0]; i > 0; i--, weights += lanes)"))
        {
            writer.Line($"values = {Name(dimension - 1)}(values, extents + 1, innerWeights, lanes, results);");
            writer.Lines(_vectors, v => type.Accumulate($"total{v}", Load("results", v), Load("weights", v)));
        }

        Return();
    }

    private SourceWriter.Scope Method(int dimension)
    {
        writer.Line($"// Sums a {dimension}-D tensor for {_vectors * type.Lanes} queries, and returns the end of the tensor.");
        writer.Line("[MethodImpl(MethodImplOptions.AggressiveOptimization)]");
        const string Parameters = "double* values, int* extents, double* weights, nint lanes, double* results";
        var scope = writer.Block($"private static double* {Name(dimension)}({Parameters})");
        writer.Line($"{type.Name} {Each(v => $"total{v} = default")};");
        return scope;
    }

    private void Return()
    {
        writer.Lines(_vectors, v => type.Store($"total{v}", $"results + {v * type.Lanes}"));
        writer.Line("return values;");
    }

    private string Name(int dimension) => $"Sum{dimension}{type.Label}";

    private string Load(string pointer, int vector) => type.Load($"{pointer} + {vector * type.Lanes}");

    private string Each(Func<int, string> item) => string.Join(", ", Enumerable.Range(0, _vectors).Select(item));
}
