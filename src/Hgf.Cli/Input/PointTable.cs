using Hgf.Cli.Tables;

namespace Hgf.Cli.Input;

/// <summary>Reads a table with one point in each row.</summary>
internal static class PointTable
{
    /// <param name="table">The table.</param>
    /// <param name="reading">Which columns to read, and how.</param>
    /// <param name="keepsConflicts">Whether the fit can take two values at one point.</param>
    /// <param name="terminal">Receives notes.</param>
    public static DataSet Read(Table table, ReadingOptions reading, bool keepsConflicts, Terminal terminal)
    {
        if (table.RowCount == 0)
        {
            throw new InputException($"{table.Path} has no rows of numbers.");
        }

        (int[] inputs, int[] outputs) = ChooseColumns(table, reading, terminal);
        int[] columns = [.. inputs, .. outputs];
        var reader = new NumberReader(table, columns, reading.DecimalMark, terminal)
        {
            WayOut = reading.Inputs is null ? "If the column is not wanted, choose others with --inputs and --outputs." : "",
        };
        var numbers = new List<double>(table.RowCount * columns.Length);
        (List<int> kept, List<int> dropped) = ([], []);
        double[] cells = new double[columns.Length];
        for (int row = 0; row < table.RowCount; row++)
        {
            bool isComplete = true;
            for (int i = 0; i < columns.Length; i++)
            {
                double? value = reader.Read(row, columns[i]);
                isComplete &= value is not null;
                cells[i] = value ?? 0;
                if (!double.IsFinite(cells[i]))
                {
                    throw table.Error(
                        row, columns[i], "is not a finite number. To drop the row, leave the cell empty or write NA.");
                }
            }

            (isComplete ? kept : dropped).Add(table.Lines[row]);
            numbers.AddRange(isComplete ? cells : []);
        }

        if (kept.Count == 0)
        {
            throw new InputException(
                $"{table.Path}: every row lacks a value in one of {Wording.List(columns.Select(table.Describe))}.");
        }

        if (dropped.Count > 0)
        {
            terminal.Note(
                $"{table.Path}: dropped {Wording.Count(dropped.Count, "row")} with a missing cell: {Wording.Lines(dropped)}.");
        }

        string Name(int column, string fallback) => table.Names?[column] is { Length: > 0 } name ? name : fallback;
        var rows = new PointRows(
            table.Path,
            [.. inputs.Select((column, i) => Name(column, DataSet.InputName(i)))],
            [.. outputs.Select((column, i) => Name(column, DataSet.OutputName(i, outputs.Length)))],
            [.. numbers],
            kept);
        DataSet data = InputException.Blame(table.Path, () => rows.Arrange(keepsConflicts, terminal));
        if (reading.Inputs is null && data.Grid is null && LikelyOutputs(data) is { Length: > 0 } likely)
        {
            string names = Wording.Names(likely);
            terminal.Warn($"{table.Path}: the inputs include what may be outputs: {names}. See --inputs and --outputs.");
        }

        return data;
    }

    /// <summary>Inputs that are labelled as outputs, or that follow others which already fill a grid.</summary>
    private static string[] LikelyOutputs(DataSet data)
    {
        int dimension = data.InputNames.Length;
        int count = data.Points.Length / dimension;
        double[] Column(int axis) => [.. data.Points.Where((_, i) => i % dimension == axis)];

        // The points are sorted, so any that agree on their first inputs are neighbours.
        bool AreDistinct(int axes) => Enumerable.Range(1, count - 1).All(point =>
            !data.Points.AsSpan(point * dimension, axes).SequenceEqual(data.Points.AsSpan((point - 1) * dimension, axes)));

        double nodes = 1;
        for (int axes = 1; axes < dimension; axes++)
        {
            nodes *= Column(axes - 1).Distinct().Count();
            if (axes > 1 && nodes == count && AreDistinct(axes))
            {
                return data.InputNames[axes..];
            }
        }

        return [.. data.InputNames.Where(name => name.EndsWith("output)", StringComparison.OrdinalIgnoreCase))];
    }

    private static (int[] Inputs, int[] Outputs) ChooseColumns(Table table, ReadingOptions reading, Terminal terminal)
    {
        int[]? Resolve(string? list, string flag) => list is null ? null
            : [.. Columns.SplitList(list)
                .Select(item => Columns.Resolve(item, table.Names, table.Width, $"{flag}: {table.Path}"))];

        (int[]? inputs, int[]? outputs) = (Resolve(reading.Inputs, "--inputs"), Resolve(reading.Outputs, "--outputs"));
        if (inputs is null || outputs is null)
        {
            int[] free = [.. Columns.WithNumbers(table, terminal).Except(inputs ?? outputs ?? [])];
            outputs ??= [.. free.TakeLast(1)];
            inputs ??= [.. free.Except(outputs)];
        }

        if (inputs.Concat(outputs).CountBy(column => column).FirstOrDefault(use => use.Value > 1) is { Value: > 1 } repeated)
        {
            throw new InputException($"{table.Path}: {table.Describe(repeated.Key)} is named twice in --inputs and --outputs.");
        }

        if (inputs.Length == 0 || outputs.Length == 0)
        {
            throw new InputException(
                $"{table.Path}: no column of numbers is left to be {(outputs.Length == 0 ? "the output" : "an input")}. "
                + "A table of points needs at least two; for values alone, use --matrix.");
        }

        return inputs.Length <= DataSet.MaxDimension ? (inputs, outputs) : throw new InputException(
            $"{table.Path}: {inputs.Length} columns would be inputs, and the limit is {DataSet.MaxDimension}. "
            + "Choose columns with --inputs and --outputs, or use --matrix if the table is a 2-D array of values.");
    }
}
