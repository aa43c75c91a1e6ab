namespace Hgf.Generators.FixedShapes;

/// <summary>
/// Emits a kernel without loops or buffers. Each line of the tensor along its last axis is a few vectors in local variables.
/// The last mode either comes first and makes those vectors, or comes last and sums their lanes.
/// </summary>
internal sealed class UnrolledEmitter
{
    /// <summary>
    /// The most multiply-adds to unroll. At 936 (6³ to 8³) that still measured 1.5 times as fast as loops, but twice as
    /// many would pass the size at which the JIT stops optimising a method.
    /// </summary>
    public const int MaxCost = 1024;

    /// <summary>Summing the lanes of a vector costs about as much as this many multiply-adds.</summary>
    private const int LaneSumCost = 6;

    private readonly SourceWriter _writer;
    private readonly FixedShape _shape;
    private readonly VectorType _type;
    private readonly bool _lastModeFirst;
    private readonly int _nodes, _points;
    private readonly Pass[] _passes;

    /// <summary>Where each vector of a line starts. At a ragged end the last one overlaps the one before it.</summary>
    private readonly int[] _starts;

    private UnrolledEmitter(SourceWriter writer, FixedShape shape, VectorType widest, bool lastModeFirst)
    {
        (_writer, _shape, _lastModeFirst) = (writer, shape, lastModeFirst);
        (_nodes, _points, _passes) = (shape.Nodes[shape.Last], shape.Points[shape.Last], [.. shape.Passes(shape.Last)]);
        int length = lastModeFirst ? _points : _nodes, lanes = (_type = widest.Fitting(length)).Lanes;
        _starts = [.. Enumerable.Range(0, ((length - 1) / lanes) + 1).Select(v => Math.Min(v * lanes, length - lanes))];
    }

    /// <summary>The multiply-adds of the kernel, with one for each weight that is moved into a lane.</summary>
    public double Cost => (_starts.Length * _passes.Sum(pass => (double)pass.OutputLength * pass.Nodes)) + (_lastModeFirst
        ? _nodes * ((LineCount(_shape.Nodes) * _starts.Length) + _points)
        : LineCount(_shape.Points) * _points * (_starts.Length + LaneSumCost));

    public static UnrolledEmitter Cheapest(SourceWriter writer, FixedShape shape, VectorType widest)
    {
        UnrolledEmitter first = new(writer, shape, widest, lastModeFirst: true);
        UnrolledEmitter last = new(writer, shape, widest, lastModeFirst: false);
        return first.Cost <= last.Cost ? first : last;
    }

    public void Emit()
    {
        // An expression for a vector, by line and by place in the line.
        Func<int, int, string> source = (line, v) => _type.LoadAt("values", $"{(line * _nodes) + _starts[v]}");
        if (_lastModeFirst)
        {
            source = SpreadLastMode();
        }

        foreach (Pass pass in _passes)
        {
            source = LeadingMode(pass, source);
        }

        if (!_lastModeFirst)
        {
            SumLastMode(source);
        }

        for (int v = 0; _lastModeFirst && _passes.Length == 0 && v < _starts.Length; v++)
        {
            Store(source(0, v), 0, v);
        }
    }

    private Func<int, int, string> SpreadLastMode()
    {
        int axis = _shape.Last;
        Heading(axis);
        for (int v = 0; v < _starts.Length; v++)
        {
            _writer.Lines(_nodes, k =>
                $"{_type.Name} column{k}_{v} = {_type.FromLanes(lane => Weight(axis, _starts[v] + lane, k))};");
        }

        // Each line is computed where the next mode first needs it, so that it never leaves the registers.
        var done = new HashSet<string>();
        return (line, v) =>
        {
            if (done.Add(Name(axis, line, v)))
            {
                string Value(int k) => _type.Broadcast(VectorType.At("values", $"{(line * _nodes) + k}"));
                Sum(Name(axis, line, v), _nodes, k => (Value(k), $"column{k}_{v}"));
            }

            return Name(axis, line, v);
        };
    }

    private Func<int, int, string> LeadingMode(Pass pass, Func<int, int, string> source)
    {
        Heading(pass.Axis);
        var fibres = from outer in Enumerable.Range(0, pass.Outer)
                     from inner in Enumerable.Range(0, pass.Inner)
                     from v in Enumerable.Range(0, _starts.Length)
                     from point in Enumerable.Range(0, pass.Points)
                     select (outer, inner, v, point);
        foreach ((int outer, int inner, int v, int point) in fibres)
        {
            int line = (((outer * pass.Points) + point) * pass.Inner) + inner;
            int first = (outer * pass.Nodes * pass.Inner) + inner;
            string[] inputs = [.. Enumerable.Range(0, pass.Nodes).Select(k => source(first + (k * pass.Inner), v))];
            Sum(Name(pass.Axis, line, v), pass.Nodes, k => (_type.Broadcast(Weight(pass.Axis, point, k)), inputs[k]));
            if (_lastModeFirst && pass == _passes.Last())
            {
                Store(Name(pass.Axis, line, v), line, v);
            }
        }

        return (line, v) => Name(pass.Axis, line, v);
    }

    private void SumLastMode(Func<int, int, string> source)
    {
        int axis = _shape.Last;
        Heading(axis);
        for (int point = 0; point < _points; point++)
        {
            // Lanes that repeat the vector before them get no weight.
            _writer.Lines(_starts.Length, v => $"{_type.Name} row{point}_{v} = " + (_starts[v] == v * _type.Lanes
                ? _type.LoadAt($"w{axis}", $"{(point * _nodes) + _starts[v]}")
                : _type.FromLanes(lane =>
                    _starts[v] + lane < v * _type.Lanes ? $"({_type.Element})0" : Weight(axis, point, _starts[v] + lane))) + ";");
            for (int line = 0; line < LineCount(_shape.Points); line++)
            {
                Sum(Name(axis, line, point), _starts.Length, v => ($"row{point}_{v}", source(line, v)));
                string target = VectorType.At("destination", $"{(line * _points) + point}");
                _writer.Line($"{target} = {_type.SumLanes(Name(axis, line, point))};");
            }
        }
    }

    private void Sum(string name, int terms, Func<int, (string Left, string Right)> term) => _writer.Lines(terms, k =>
        k == 0 ? $"{_type.Name} {name} = {term(0).Left} * {term(0).Right};"
            : _type.Accumulate(name, term(k).Left, term(k).Right));

    private void Store(string vector, int line, int v) =>
        _writer.Line(_type.StoreAt(vector, "destination", $"{(line * _points) + _starts[v]}"));

    private void Heading(int axis)
    {
        _writer.Gap();
        _writer.Line($"// Axis {axis}: {_shape.Nodes[axis]} nodes to {_shape.Points[axis]} points.");
    }

    private double LineCount(ValueList<int> extents) => FixedShape.Product(extents.Take(_shape.Last));

    private string Weight(int axis, int point, int node) => VectorType.At($"w{axis}", $"{(point * _shape.Nodes[axis]) + node}");

    private static string Name(int axis, int line, int part) => $"axis{axis}Line{line}_{part}";
}
