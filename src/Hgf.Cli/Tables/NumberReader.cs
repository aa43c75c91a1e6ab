namespace Hgf.Cli.Tables;

/// <summary>Reads the cells of chosen columns as numbers, with the decimal mark that each column shows.</summary>
internal sealed class NumberReader
{
    private readonly Table _table;
    private readonly Dictionary<int, char> _marks = [];

    /// <param name="table">The table.</param>
    /// <param name="columns">The columns that will be read.</param>
    /// <param name="statedMark">The decimal mark, if the user gave it.</param>
    /// <param name="terminal">Receives notes.</param>
    public NumberReader(Table table, IReadOnlyList<int> columns, char? statedMark, Terminal terminal)
    {
        _table = table;
        if ((long)table.RowCount * columns.Count > table.TextLength + (long)TableLimits.MaxColumns)
        {
            throw new InputException($"{table.Path}: most rows are far shorter than the {columns.Count:N0} columns to be read.");
        }

        Evidence[] found = [.. columns.Select(column => statedMark is null ? Examine(column) : new(column, statedMark, -1))];
        char[] shown = [.. found.Select(evidence => evidence.Mark).OfType<char>().Distinct()];
        bool isNoted = false;
        foreach ((int column, char? own, int doubtful) in found)
        {
            char? inferred = own ?? (shown.Length == 1 ? shown[0] : null);
            char mark = _marks[column] = inferred ?? (doubtful < 0 ? '.' : Guess(doubtful, column, shown.Length > 1));
            bool isInDoubt = doubtful >= 0
                && (!table[doubtful, column].Contains(mark) || (inferred is null && table.Separator == ';'));
            if (isInDoubt && !isNoted && CellSyntax.TryParse(table[doubtful, column], mark, out double value))
            {
                isNoted = true;
                terminal.Note(
                    $"{table.Locate(doubtful, column)}: '{table[doubtful, column]}' is read as {value}. If not, use --decimal.");
            }
        }
    }

    /// <summary>What to add to the error for a cell of text.</summary>
    public string WayOut { get; init; } = "";

    /// <summary>The number in a cell, which may be NaN or infinite; or null if the cell is empty or marked as missing.</summary>
    public double? Read(int row, int column)
    {
        ReadOnlySpan<char> cell = _table[row, column];
        char mark = _marks[column];
        return CellSyntax.TryParse(cell, mark, out double value) ? value
            : CellSyntax.IsMissing(cell) ? null
            : throw _table.Error(row, column, CellSyntax.Classify(cell) == CellKind.Number
                ? $"is not a number with a decimal {(mark == '.' ? "point" : "comma")}, as the others are."
                : $"is not a number. {WayOut}".TrimEnd());
    }

    /// <summary>The number in a cell that must hold a finite one.</summary>
    public double ReadFinite(int row, int column) => Read(row, column) switch
    {
        null => throw new InputException($"{_table.Locate(row, column)}: the value is missing."),
        { } value when double.IsFinite(value) => value,
        _ => throw _table.Error(row, column, "is not a finite number."),
    };

    private Evidence Examine(int column)
    {
        (char? mark, int doubtful) = (null, -1);
        for (int row = 0; row < _table.RowCount && mark is null; row++)
        {
            ReadOnlySpan<char> cell = _table[row, column];
            if (cell.ContainsAny('.', ','))
            {
                (bool point, bool comma) = (CellSyntax.TryParse(cell, '.', out _), CellSyntax.TryParse(cell, ',', out _));
                mark = point == comma ? null : point ? '.' : ',';
                doubtful = point && comma && doubtful < 0 ? row : doubtful;
            }
        }

        return new(column, mark, doubtful);
    }

    // 1.234 is taken at face value, except where a European spreadsheet may have written it beside 987.
    // 1,234 is too, but only between semicolons, which are there because of decimal commas.
    private char Guess(int row, int column, bool isMixed)
    {
        bool IsTensOrHundreds(int other) => _table[other, column].TrimStart('-') is { Length: 2 or 3 } cell
            && !cell.ContainsAnyExceptInRange('0', '9');

        bool hasPoint = _table[row, column].Contains('.');
        bool isSafe = hasPoint
            ? _table.Separator is not (';' or '\t') || !Enumerable.Range(0, _table.RowCount).Any(IsTensOrHundreds)
            : _table.Separator == ';';
        return isSafe && !isMixed ? (hasPoint ? '.' : ',') : throw _table.Error(
            row, column, "may have a decimal mark or a mark for thousands. Give --decimal point or --decimal comma.");
    }

    /// <summary>The decimal mark that a column shows, and its first row that reads either way, as 1,234 does (or -1).</summary>
    private readonly record struct Evidence(int Column, char? Mark, int DoubtfulRow);
}
