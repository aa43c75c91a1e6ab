using Hgf.Cli.Npy;
using Hgf.Cli.Tables;

namespace Hgf.Cli.Input;

/// <summary>The points at which to evaluate.</summary>
/// <param name="Points">
/// The coordinates, one point after another. A missing one is NaN, so that every row keeps its place.
/// </param>
/// <param name="Locate">Names the place of a point in its file.</param>
internal sealed record Queries(double[] Points, Func<int, string> Locate)
{
    public static Queries Read(InputFile file, IReadOnlyList<string> names, char? decimalMark, Terminal terminal)
    {
        if (file.Kind == FileKind.Npy)
        {
            using var array = new NpyArray(file.Stream, file.Path);
            bool fits = array.Shape is [_, var width]
                ? width == names.Count
                : array.Shape is [var count] && (names.Count == 1 || count == 0);
            return fits ? new(array.Values.ToArray(), point => $"{file.Path}, row [{point}]") : throw new InputException(
                $"{file.Path} has the shape {Wording.Shape(array.Shape)}, "
                + $"but points for these data need the shape N×{names.Count}.");
        }

        Table table = file.ReadTable(terminal);
        int[] columns = table.RowCount == 0 ? [] : MatchColumns(table, names, terminal);
        var reader = new NumberReader(table, columns, decimalMark, terminal);
        double[] points = new double[table.RowCount * columns.Length];
        SortedSet<int> incomplete = [];
        for (int i = 0; i < points.Length; i++)
        {
            (int row, int axis) = Math.DivRem(i, columns.Length);
            double? coordinate = reader.Read(row, columns[axis]);
            points[i] = coordinate ?? double.NaN;
            if (coordinate is null)
            {
                incomplete.Add(table.Lines[row]);
            }
        }

        if (incomplete.Count > 0)
        {
            terminal.Note($"{file.Path}: a missing cell gives NaN on {Wording.Lines(incomplete)}.");
        }

        IReadOnlyList<int> lines = table.Lines;
        return new(points, point => $"{file.Path}, line {lines[point]}");
    }

    private static int[] MatchColumns(Table table, IReadOnlyList<string> names, Terminal terminal)
    {
        int[] named = [.. names.Select(name => Columns.Find(name, table.Names, table.Path))];
        if (!named.Contains(-1) && named.Distinct().Count() == named.Length)
        {
            return named;
        }

        string wanted = Wording.Names(names);
        int[] columns = table.Width == names.Count ? [.. Enumerable.Range(0, table.Width)] : Columns.WithNumbers(table, terminal);
        if (columns.Length < names.Count)
        {
            throw new InputException(
                $"{table.Path} has {Wording.Count(columns.Length, "column")} of numbers, "
                + $"but a point needs {names.Count}: {wanted}.");
        }

        // A name that matches, but in another place, shows that going by position would be wrong.
        if (named.Where((column, axis) => column >= 0 && column != columns[axis]).Any())
        {
            throw new InputException(
                $"{table.Path} names only some of the inputs {wanted}, and not in their order. Name them all.");
        }

        if (table.Names is not null || columns.Length > names.Count)
        {
            terminal.Note($"{table.Path}: matched by position, "
                + $"with {Wording.List(columns.Take(names.Count).Select(table.Describe))} as {wanted}.");
        }

        return columns[..names.Count];
    }
}
