namespace Hgf.Cli.Tables;

/// <summary>Where a cell's content lies in the text, without its padding and quotes.</summary>
internal readonly record struct Cell(int Start, int Length)
{
    public ReadOnlySpan<char> In(string text) => text.AsSpan(Start, Length);

    public bool IsQuotedIn(string text) => Start > 0 && text[Start - 1] == '"';
}

/// <summary>
/// Splits text into rows of cells as RFC 4180 does, and also copes with padding, runs of spaces and stray quotes.
/// </summary>
/// <param name="text">The whole table.</param>
/// <param name="separator">What stands between cells. A space stands for any run of blanks.</param>
/// <param name="path">The file, for messages.</param>
internal sealed class RowScanner(string text, char separator, string path)
{
    private int _position;
    private int _nextLine = 1;

    /// <summary>The line on which the row starts, from 1.</summary>
    public int Line { get; private set; }

    /// <summary>Whether the row starts with #. Its cells are then what follows the #.</summary>
    public bool IsComment { get; private set; }

    /// <summary>The row's cells. The list is used again for the next row.</summary>
    public List<Cell> Cells { get; } = [];

    /// <summary>The row as it was written.</summary>
    public Cell Whole { get; private set; }

    /// <summary>Moves to the next row that holds more than blanks, separators and rules.</summary>
    public bool MoveNext()
    {
        while (_position < text.Length)
        {
            ScanRow();
            foreach (Cell cell in Cells)
            {
                if (cell.In(text).ContainsAnyExcept("-=_+\u001A"))
                {
                    return true;
                }
            }
        }

        return false;
    }

    private void ScanRow()
    {
        int start = _position;
        int end = EndOfLine(start);
        (Line, _position) = (_nextLine++, SkipBlanks(start, end));
        ReadOnlySpan<char> line = text.AsSpan(_position..end);
        IsComment = line.StartsWith('#') && !CellSyntax.StartsWithSpreadsheetError(line);
        _position += IsComment ? 1 : 0;
        Cells.Clear();
        do
        {
            _position = SkipBlanks(_position, end);
            if (separator == ' ' && _position == end)
            {
                break;
            }

            Cells.Add(ScanQuoted(ref end) ?? ScanPlain(end));
            if (Cells.Count > TableLimits.MaxColumns)
            {
                throw new InputException(
                    $"{path}, line {Line}: there are more than {TableLimits.MaxColumns:N0} columns, the limit.");
            }
        }
        while (_position++ < end);

        Whole = new(start, end - start);
        _position = end + (text.AsSpan(end).StartsWith("\r\n") ? 2 : 1);
    }

    private Cell ScanPlain(int end)
    {
        int start = _position;
        while (_position < end && !IsSeparator(text[_position]))
        {
            _position++;
        }

        return new(start, text.AsSpan(start.._position).TrimEnd().Length);
    }

    // A quote opens a cell only if its partner closes one. Any other is an ordinary character, as in 5" or "a" b.
    private Cell? ScanQuoted(ref int end)
    {
        if (_position == end || text[_position] != '"')
        {
            return null;
        }

        int close = text.IndexOf('"', _position + 1);
        while (close >= 0 && close + 1 < text.Length && text[close + 1] == '"')
        {
            close = text.IndexOf('"', close + 2);
        }

        if (close < 0 || (IsComment && close > end))
        {
            return null;
        }

        int lineEnd = close < end ? end : EndOfLine(close);
        int next = separator == ' ' ? close + 1 : SkipBlanks(close + 1, lineEnd);
        if (next < lineEnd && !IsSeparator(text[next]))
        {
            return null;
        }

        ReadOnlySpan<char> content = text.AsSpan((_position + 1)..close);
        _nextLine += close < end ? 0 : content.Count('\n') + content.Count('\r') - content.Count("\r\n");
        var cell = new Cell(close - content.TrimStart().Length, content.Trim().Length);
        (_position, end) = (next, lineEnd);
        return cell;
    }

    private int EndOfLine(int start)
    {
        int length = text.AsSpan(start).IndexOfAny('\r', '\n') is >= 0 and var found ? found : text.Length - start;
        return length <= TableLimits.MaxLineLength
            ? start + length
            : throw new InputException(
                $"{path}, line {_nextLine}: it is longer than {TableLimits.MaxLineLength:N0} characters, the limit.");
    }

    private int SkipBlanks(int position, int end)
    {
        while (position < end && char.IsWhiteSpace(text[position]) && !(separator == '\t' && text[position] == '\t'))
        {
            position++;
        }

        return position;
    }

    private bool IsSeparator(char c) => c == separator || (separator == ' ' && c == '\t');
}
