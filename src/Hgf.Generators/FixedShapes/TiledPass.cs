namespace Hgf.Generators.FixedShapes;

/// <summary>
/// One mode product as C = AB, in loops with constant bounds around one register tile. Tiles at the edges step back and overlap
/// their neighbours. The weights are A on a leading axis, and B on the last. A mirrored pass forms even and odd sums for half of
/// the points, as the library's kernels do.
/// </summary>
internal sealed class TiledPass
{
    /// <summary>Two multiply-add units with a latency of four cycles need this many independent sums.</summary>
    private const int MinSums = 8;

    private const int MaxVectors = 7;

    /// <summary>Sums of up to this many terms are written out.</summary>
    private const int MaxUnrolledDepth = 12;

    private readonly Pass _pass;
    private readonly VectorType _type;
    private readonly bool _isLast, _isMirrored;
    private readonly int _rows, _columns, _height, _vectors;

    /// <summary>The names of the sums in each place.</summary>
    private readonly string[] _parts;

    public TiledPass(Pass pass, VectorType widest, bool isLast, bool isMirrored)
    {
        _pass = pass;
        _isLast = isLast;
        _isMirrored = isMirrored;
        _parts = isMirrored ? ["even", "odd"] : ["sum"];
        int points = isMirrored ? (pass.Points + 1) / 2 : pass.Points;
        _rows = isLast ? pass.Outer : points;
        _columns = isLast ? points : pass.Inner;
        _type = widest.Fitting(_columns);

        var tiles = from vectors in Enumerable.Range(1, Math.Min(VectorsInRow, MaxVectors))
                    from height in Enumerable.Range(1, Math.Min(_rows, _type.Registers))
                    where RegistersOf(height, vectors) <= _type.Registers
                    orderby CostOf(height, vectors)
                    select (height, vectors);
        (_height, _vectors) = tiles.First();
    }

    /// <summary>The estimated time, in vector multiply-adds.</summary>
    public double Cost => CostOf(_height, _vectors);

    public string Name => $"{(_isMirrored ? "Mirrored" : "Plain")}{_pass.Axis}";

    private int VectorsInRow => Parts(_columns, _type.Lanes);

    private int Steps => _isMirrored ? (_pass.Nodes + 1) / 2 : _pass.Nodes;

    /// <summary>The weights of one point.</summary>
    private int Terms => Steps * _parts.Length;

    private int Width => Math.Min(_vectors * _type.Lanes, _columns);

    /// <summary>The distance between the rows of C.</summary>
    private int CRow => _isLast ? _pass.Points : _pass.Inner;

    /// <summary>Emits the pass as a local function.</summary>
    public void Emit(SourceWriter writer)
    {
        string element = _type.Element;
        writer.Line("[MethodImpl(MethodImplOptions.AggressiveOptimization)]");
        using var method = writer.Block($"static void {Name}(ref {element} source, ref {element} weights, ref {element} target)");
        using var slices = writer.Block($"for (nint slice = 0; slice < {(_isLast ? 1 : _pass.Outer)}; slice++)");
        Declare(writer, "from", "source", $"slice * {_pass.Nodes * _pass.Inner}");
        Declare(writer, "to", "target", $"slice * {_pass.Points * _pass.Inner}");
        using var rowTiles = writer.Block($"for (nint top = 0; top < {_rows}; top += {_height})");
        using var columnTiles = writer.Block($"for (nint left = 0; left < {_columns}; left += {Width})");
        writer.Line($"nint i = Math.Min(top, {_rows - _height}), j = Math.Min(left, {_columns - Width});");
        foreach (string part in _parts)
        {
            writer.Lines(_height, r =>
                $"{_type.Name} {string.Join(", ", Enumerable.Range(0, _vectors).Select(v => $"{part}{r}_{v} = default"))};");
        }

        Sums(writer);
        Stores(writer);
    }

    private static int Parts(int extent, int size) => ((extent - 1) / size) + 1;

    private int RegistersOf(int height, int vectors) =>
        (_parts.Length * ((height * vectors) + vectors + _type.Temporaries)) + (_isMirrored ? 1 : 0);

    /// <summary>A step is bound by its multiply-adds, their latency or its loads. Loads and stores also take slots.</summary>
    private double CostOf(int height, int vectors)
    {
        int sums = _parts.Length * height * vectors;
        int loads = _parts.Length * (height + vectors);
        int folds = !_isMirrored ? 0 : 2 * (_isLast ? height : vectors);
        double step = Math.Max(Math.Max(sums, MinSums), loads) + ((loads + folds) / 4.0);
        double tiles = (_isLast ? 1.0 : _pass.Outer) * Parts(_rows, height) * Parts(VectorsInRow, vectors);
        return tiles * ((Steps * step) + (sums * _parts.Length));
    }

    /// <summary>The data of a step are at "front" and, mirrored, at "back". Its weights are at "w".</summary>
    private void Sums(SourceWriter writer)
    {
        int dataStep = _isLast ? 1 : _pass.Inner;
        int weightStep = _parts.Length * (_isLast ? _columns : 1);
        Declare(writer, "data", "from", _isLast ? $"i * {_pass.Nodes}" : "j");
        Declare(writer, "first", "weights", _isLast ? "j" : $"i * {Terms}");
        if (Terms <= MaxUnrolledDepth)
        {
            for (int k = 0; k < Steps; k++)
            {
                using var step = writer.Block();
                int image = _pass.Nodes - 1 - k;
                Step(writer, new("data", k * dataStep), new("data", image * dataStep), new("first", k * weightStep));
            }

            return;
        }

        using var steps = writer.Block($"for (nint k = 0; k < {Steps}; k++)");
        Declare(writer, "front", "data", $"k * {dataStep}");
        if (_isMirrored)
        {
            Declare(writer, "back", "data", $"({_pass.Nodes - 1} - k) * {dataStep}");
        }

        Declare(writer, "w", "first", $"k * {weightStep}");
        Step(writer, new("front", 0), new("back", 0), new("w", 0));
    }

    private void Step(SourceWriter writer, Place front, Place back, Place weights)
    {
        for (int v = 0; v < _vectors; v++)
        {
            string Vector(Place place, int offset) => _type.LoadAt(place.Reference, $"{place.Offset + offset + Column(v)}");
            if (_isLast)
            {
                writer.Lines(_parts.Length, p => $"{_type.Name} {_parts[p]}B{v} = {Vector(weights, p * _columns)};");
            }
            else
            {
                Data(writer, $"B{v}", Vector(front, 0), Vector(back, 0));
            }
        }

        for (int r = 0; r < _height; r++)
        {
            string Number(Place place, int offset) => _type.Broadcast(VectorType.At(place.Reference, $"{place.Offset + offset}"));
            if (_isLast)
            {
                Data(writer, $"A{r}", Number(front, r * _pass.Nodes), Number(back, r * _pass.Nodes));
            }
            else
            {
                writer.Lines(_parts.Length, p => $"{_type.Name} {_parts[p]}A{r} = {Number(weights, (r * Terms) + p)};");
            }

            foreach (string part in _parts)
            {
                writer.Lines(_vectors, v => _type.Accumulate($"{part}{r}_{v}", $"{part}A{r}", $"{part}B{v}"));
            }
        }
    }

    /// <summary>Declares an operand from the data for each part, folded if the pass is mirrored.</summary>
    private void Data(SourceWriter writer, string name, string front, string back) => writer.Line(!_isMirrored
        ? $"{_type.Name} sum{name} = {front};"
        : $"{_type.Name} x{name} = {front}, y{name} = {back};\n"
            + $"{_type.Name} even{name} = x{name} + y{name}, odd{name} = x{name} - y{name};");

    private void Stores(SourceWriter writer)
    {
        Declare(writer, "c", "to", $"(i * {CRow}) + j");
        if (_isMirrored)
        {
            // The first vector of images in memory: that of the tile's last columns, or of its last row.
            Declare(writer, "images", "to", _isLast
                ? $"(i * {CRow}) + {_pass.Points - Width} - j"
                : $"(({_pass.Points - _height} - i) * {CRow}) + j");
        }

        for (int r = 0; r < _height; r++)
        {
            for (int v = 0; v < _vectors; v++)
            {
                string value = _isMirrored ? $"(even{r}_{v} + odd{r}_{v})" : $"sum{r}_{v}";
                writer.Line(_type.StoreAt(value, "c", $"{(r * CRow) + Column(v)}"));
                if (_isMirrored)
                {
                    writer.Line(StoreImage(r, v));
                }
            }
        }
    }

    private string StoreImage(int r, int v)
    {
        string image = $"even{r}_{v} - odd{r}_{v}";
        if (!_isLast)
        {
            return _type.StoreAt($"({image})", "images", $"{((_height - 1 - r) * CRow) + Column(v)}");
        }

        string reversed = _type.Shuffle(image, lane => _type.Lanes - 1 - lane);
        return _type.StoreAt(reversed, "images", $"{(r * CRow) + Width - _type.Lanes - Column(v)}");
    }

    private int Column(int v) => Math.Min(v * _type.Lanes, Width - _type.Lanes);

    private void Declare(SourceWriter writer, string name, string reference, string offset) =>
        writer.Line($"ref {_type.Element} {name} = ref {VectorType.At(reference, offset)};");

    /// <summary>A constant offset from a <c>ref</c>.</summary>
    private sealed record Place(string Reference, int Offset);
}
