namespace Hgf.Cli.Tables;

/// <summary>Finds columns by name, by number or by what they hold.</summary>
internal static class Columns
{
    /// <summary>The items of a list such as "Altitude (ft, input),Mach".</summary>
    public static string[] SplitList(string list) => [.. Header.JoinBrackets(list.Split(','), ",").Select(item => item.Trim())];

    /// <summary>The index that a name or a number from 1 stands for.</summary>
    /// <param name="wanted">What the user wrote.</param>
    /// <param name="names">The names, if there are any.</param>
    /// <param name="count">How many there are to choose from.</param>
    /// <param name="subject">The start of a message: the option, and the file.</param>
    public static int Resolve(string wanted, IReadOnlyList<string>? names, int count, string subject) =>
        Find(wanted, names, subject) is >= 0 and var index ? index
        : int.TryParse(wanted, out int number) && number >= 1 && number <= count ? number - 1
        : throw new InputException(
            $"{subject} has no {Wording.Quote(wanted)}. "
            + (names is null ? "There is no header: give" : $"There are {Wording.Names(names)}: give a name, or")
            + $" a number from 1 to {count}.");

    /// <summary>
    /// The index of a name, or -1. The closest kind of match wins: exact, any case, any spacing, without the unit.
    /// </summary>
    public static int Find(string wanted, IReadOnlyList<string>? names, string subject)
    {
        Func<string, bool>[] tests =
        [
            name => name == wanted,
            name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase),
            name => Squeeze(name) == Squeeze(wanted),
            name => Squeeze(WithoutUnit(name)) == Squeeze(wanted) || Squeeze(name) == Squeeze(WithoutUnit(wanted)),
        ];
        foreach (Func<string, bool> test in names is null || Squeeze(wanted).Length == 0 ? [] : tests)
        {
            int[] matches = [.. Enumerable.Range(0, names!.Count).Where(index => test(names[index]))];
            if (matches.Length > 0)
            {
                return matches.Length == 1 ? matches[0] : throw new InputException(
                    $"{subject} has {Wording.Quote(wanted)} more than once, "
                    + $"at positions {Wording.List(matches.Select(index => index + 1))}.");
            }
        }

        return -1;
    }

    /// <summary>The columns that are used unless others are asked for: all but text, empty columns and row labels.</summary>
    /// <param name="table">The table.</param>
    /// <param name="terminal">Receives a note on the columns that are left out.</param>
    public static int[] WithNumbers(Table table, Terminal terminal)
    {
        // By rows, so that the time is in proportion to the cells that are present.
        bool[] hasNumber = new bool[table.Width];
        int[] texts = new int[table.Width];
        int[] nearNumbers = new int[table.Width];
        for (int row = 0; row < table.RowCount; row++)
        {
            for (int column = 0; column < table.CellCount(row); column++)
            {
                ReadOnlySpan<char> cell = table[row, column];
                if (!hasNumber[column] && CellSyntax.Classify(cell) is not CellKind.Missing and var kind)
                {
                    hasNumber[column] = kind == CellKind.Number;
                    texts[column]++;
                    nearNumbers[column] += CellSyntax.ResemblesNumber(cell) ? 1 : 0;
                }
            }
        }

        // pandas and R write the row's number in a first column that has no name.
        bool hasLabels = table.Names is ["" or "Unnamed: 0", _, ..]
            && Enumerable.Range(0, table.RowCount).All(row => !table[row, 0].ContainsAnyExceptInRange('0', '9'));

        // A column of cells like "5 kg" is kept, and so reported: without it, the table would be another function.
        bool IsUsed(int column) => (hasNumber[column] || 2 * nearNumbers[column] > texts[column]) && !(column == 0 && hasLabels);
        bool IsBlank(int column) => texts[column] == 0 && table.Names?[column] is null or "";

        int[] all = [.. Enumerable.Range(0, table.Width)];
        int[] left = [.. all.Where(column => !IsUsed(column) && !IsBlank(column))];
        if (left.Length > 0 && table.RowCount > 0)
        {
            terminal.Note($"{table.Path}: left out {Wording.List(left.Select(table.Describe))}, as text, row labels or empty.");
        }

        return [.. all.Where(IsUsed)];
    }

    private static string Squeeze(string name) =>
        string.Concat(name.Where(c => c != '_' && !char.IsWhiteSpace(c))).Replace('（', '(').Replace('）', ')').ToUpperInvariant();

    private static string WithoutUnit(string name) =>
        name.AsSpan().IndexOfAny("([（") is > 0 and var bracket ? name[..bracket] : name;
}
