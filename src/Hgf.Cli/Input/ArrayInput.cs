using System.Numerics.Tensors;
using Hgf.Cli.Npy;
using Hgf.Cli.Tables;

namespace Hgf.Cli.Input;

/// <summary>Reads an array of values, from a .npy file or a table, and puts it on a grid.</summary>
internal static class ArrayInput
{
    public static DataSet FromNpy(NpyArray array, string path, ReadingOptions reading, Terminal terminal)
    {
        ReadOnlySpan<double> values = array.Values.Span;
        if (values.IsEmpty)
        {
            throw new InputException($"{path} holds an empty array, of shape {Wording.Shape(array.Shape)}.");
        }

        if (array.Shape.Length > DataSet.MaxDimension)
        {
            throw new InputException($"{path} has {array.Shape.Length} dimensions, and the limit is {DataSet.MaxDimension}.");
        }

        if (!TensorPrimitives.IsFiniteAll(values))
        {
            int index = 0;
            while (double.IsFinite(values[index]))
            {
                index++;
            }

            throw new InputException($"{path}: element {array.Locate(index)} is {values[index]}, but must be a finite number.");
        }

        return DataSet.Unnamed(AxisSpec.ToGrid(array.Shape, path, reading, terminal), array.Values);
    }

    /// <summary>The rows of the table are the first axis, and its columns the second.</summary>
    public static DataSet FromMatrix(Table table, ReadingOptions reading, Terminal terminal)
    {
        int[] columns = Columns.WithNumbers(table, terminal);
        if (columns.Length == 0)
        {
            throw new InputException($"{table.Path} has no rows of numbers.");
        }

        // Leaving out a column in the middle would move those after it.
        columns = [.. Enumerable.Range(columns[0], columns[^1] - columns[0] + 1)];
        var reader = new NumberReader(table, columns, reading.DecimalMark, terminal);
        double[] Read(IEnumerable<int> rows, int[] chosen) =>
            [.. rows.SelectMany(row => chosen.Select(column => reader.ReadFinite(row, column)))];

        IEnumerable<int> allRows = Enumerable.Range(0, table.RowCount);
        if (!HasMargins(table, columns))
        {
            double[] values = Read(allRows, columns);
            return DataSet.Unnamed(AxisSpec.ToGrid([table.RowCount, columns.Length], table.Path, reading, terminal), values);
        }

        string margins =
            $"{table.Locate(0, columns[0])}: the corner holds no number, so the first row and column are coordinates";
        terminal.Note(reading.Axes.Length == 0 ? $"{margins}." : throw new InputException($"{margins}. Leave out --axis."));
        GridAxis Margin(string name, double[] nodes) =>
            InputException.Blame($"{table.Path}, {name}", () => GridAxis.FromNodes(nodes));
        var grid = new TensorGrid(
            Margin("axis 1 (the first column)", Read(allRows.Skip(1), columns[..1])),
            Margin("axis 2 (the first row)", Read([0], columns[1..])));
        return DataSet.Unnamed(grid, Read(allRows.Skip(1), columns[1..]));
    }

    // NA in the corner is a missing value, and "about 12" a faulty one: neither may turn a row of values into coordinates.
    private static bool HasMargins(Table table, int[] columns)
    {
        ReadOnlySpan<char> corner = table[0, columns[0]];
        bool isLabel = CellSyntax.Classify(corner) == CellKind.Text
            && !corner.ToString().Split(' ').Any(word => CellSyntax.ResemblesNumber(word));
        return table.RowCount > 1 && columns.Length > 1 && (corner.IsEmpty || isLabel);
    }
}
