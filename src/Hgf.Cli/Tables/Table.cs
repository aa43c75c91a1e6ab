namespace Hgf.Cli.Tables;

/// <summary>The rows of data in a text file, still as text, so that a column which is not used cannot cause an error.</summary>
internal sealed class Table
{
    private static readonly string[] SummaryLabels = ["total", "totals", "grand total", "sum", "mean", "average"];

    private readonly string _text;
    private readonly List<Cell> _cells = [];
    private readonly List<int> _rowStarts = [0];
    private readonly List<int> _lines = [];

    public Table(ReadOnlySpan<byte> bytes, string path, bool isMatrix, Terminal terminal)
    {
        (Path, _text) = (path, TextDecoder.Decode(bytes, path));
        var sample = Sample.Take(_text, path);
        var layout = TableLayout.Find(sample, path, isMatrix, terminal);
        (Separator, Names, Width) = (sample.Separator, layout.Names, layout.Width);

        // A row may end early where only text follows.
        int leastWidth = Math.Min(sample.UsualWidth, sample.Body.Select(row => row.NumericWidth).DefaultIfEmpty().Max());
        List<int> shortLines = [];
        var scanner = new RowScanner(_text, Separator, path);
        while (scanner.MoveNext())
        {
            if (scanner.IsComment || scanner.Line < layout.FirstLine)
            {
                continue;
            }

            CheckSurplus(scanner);
            bool isShort = scanner.Cells.Count < leastWidth;
            if (isShort)
            {
                shortLines.Add(scanner.Line);
            }

            // Nothing tells which cell a short row lacks, so none of its numbers is used. Its text is kept, to be reported.
            int count = Math.Min(scanner.Cells.Count, Width);
            for (int column = 0; column < count; column++)
            {
                Cell cell = scanner.Cells[column];
                _cells.Add(isShort && CellSyntax.Classify(cell.In(_text)) == CellKind.Number ? default : cell);
            }

            _rowStarts.Add(_cells.Count);
            _lines.Add(scanner.Line);
        }

        if (shortLines.Count > 0)
        {
            terminal.Note($"{path}: fewer than {leastWidth} cells on {Wording.Lines(shortLines)}; all of them count as missing.");
        }

        CheckForSummary();
    }

    public string Path { get; }

    public char Separator { get; }

    /// <summary>A name for each column, some perhaps empty; or null if there is no header.</summary>
    public string[]? Names { get; }

    public int Width { get; }

    public int RowCount => _lines.Count;

    public int TextLength => _text.Length;

    /// <summary>The line of the file on which each row starts.</summary>
    public IReadOnlyList<int> Lines => _lines;

    public ReadOnlySpan<char> this[int row, int column] =>
        _rowStarts[row] + column < _rowStarts[row + 1] ? _cells[_rowStarts[row] + column].In(_text) : [];

    /// <summary>The number of cells that a row has, empty ones included.</summary>
    public int CellCount(int row) => _rowStarts[row + 1] - _rowStarts[row];

    /// <summary>"column 3 'z'", or "column 3".</summary>
    public string Describe(int column) =>
        $"column {column + 1}" + (Names?[column] is { Length: > 0 } name ? $" {Wording.Quote(name)}" : "");

    public string Locate(int row, int column) => $"{Path}, line {_lines[row]}, {Describe(column)}";

    /// <summary>An error that quotes a cell, and goes on with <paramref name="problem"/>.</summary>
    public InputException Error(int row, int column, string problem) =>
        new($"{Locate(row, column)}: {Wording.Quote(this[row, column])} {problem}");

    // A remark at the end of a row is harmless. A surplus number means that the cells have slipped.
    private void CheckSurplus(RowScanner scanner)
    {
        List<Cell> cells = scanner.Cells;
        CellKind Kind(int column) => CellSyntax.Classify(cells[column].In(_text));
        int surplus = cells.Count <= Width ? -1 : cells.FindIndex(Width, cell => cell.Length > 0);
        if (surplus >= 0 && Kind(surplus) != CellKind.Text && Kind(Width - 1) != CellKind.Text)
        {
            throw new InputException(
                $"{Path}, line {scanner.Line}: there are {cells.Count} cells, but the table has {Wording.Count(Width, "column")}."
                + (Separator == ',' ? " If a number holds a comma, quote it or separate the cells with semicolons." : ""));
        }
    }

    // With its label in a column of text, a row of totals would be read as one more point.
    private void CheckForSummary()
    {
        int last = RowCount - 1;
        if (last > 0 && SummaryLabels.Contains(this[last, 0].TrimEnd(':').ToString(), StringComparer.OrdinalIgnoreCase)
            && !this[last - 1, 0].SequenceEqual(this[last, 0]))
        {
            throw Error(last, 0, "marks a summary, not data. Delete the row, or put a # before it.");
        }
    }
}
