namespace Hgf.Cli.Input;

/// <summary>Rows of inputs and outputs in any order, and their arrangement as a grid or as scattered data.</summary>
/// <param name="path">The file, for messages.</param>
/// <param name="inputNames">A name for each input.</param>
/// <param name="outputNames">A name for each output.</param>
/// <param name="numbers">Each row's inputs, then its outputs.</param>
/// <param name="lines">Each row's line in the file.</param>
internal sealed class PointRows(
    string path, string[] inputNames, string[] outputNames, double[] numbers, IReadOnlyList<int> lines)
{
    /// <summary>The full circle in degrees, radians and hours.</summary>
    private static readonly double[] Periods = [360, Math.Tau, 24];

    private int Dimension => inputNames.Length;

    private int Width => inputNames.Length + outputNames.Length;

    public DataSet Arrange(bool keepsConflicts, Terminal terminal)
    {
        // Sorted rows are in a grid's own order, and make the result independent of the order in the file.
        int[] order = [.. Enumerable.Range(0, lines.Count)];
        Array.Sort(order, (a, b) => Row(a).SequenceCompareTo(Row(b)) is not 0 and var sign ? sign : a - b);
        int[] rows = [.. order.Where((row, i) => i == 0 || !Row(row).SequenceEqual(Row(order[i - 1])))];
        if (rows.Length < order.Length)
        {
            terminal.Note($"{path}: merged {Wording.Count(order.Length - rows.Length, "row")} repeating another exactly.");
        }

        int[] conflicts = [.. Enumerable.Range(1, rows.Length - 1).Where(i => Point(rows[i]).SequenceEqual(Point(rows[i - 1])))];
        if (conflicts.Length > 0 && !keepsConflicts)
        {
            throw Conflict([.. conflicts.Select(i => (Math.Min(rows[i - 1], rows[i]), Math.Max(rows[i - 1], rows[i]))).Order()]);
        }

        var data = new DataSet(inputNames, outputNames, Gather(rows, Dimension, outputNames.Length));
        double[][] axes = [.. Enumerable.Range(0, Dimension).Select(Coordinates)];
        double full = axes.Aggregate(1.0, (count, axis) => count * axis.Length);
        int distinct = rows.Length - conflicts.Length;
        if (2 * distinct > full)
        {
            for (int axis = 0; axis < Dimension; axis++)
            {
                CheckForWrap(axis, axes[axis]);
            }

            if (distinct < full)
            {
                string shape = Wording.Shape(axes.Select(axis => axis.Length));
                string missing = Wording.Count((long)full - distinct, "point");
                terminal.Note($"{path}: a {shape} grid with {missing} missing is read as scattered data.");
            }
        }

        return distinct == full && conflicts.Length == 0
            ? data with { Grid = new([.. axes.Select(axis => GridAxis.FromNodes([.. axis.Order()]))]) }
            : data with { Points = Gather(rows, 0, Dimension) };
    }

    private ReadOnlySpan<double> Row(int row) => numbers.AsSpan(row * Width, Width);

    private ReadOnlySpan<double> Point(int row) => Row(row)[..Dimension];

    /// <summary>
    /// The distinct coordinates of an axis, in the order in which they first appear. Adding zero turns -0 into 0.
    /// </summary>
    private double[] Coordinates(int axis) =>
        [.. Enumerable.Range(0, lines.Count).Select(row => Row(row)[axis] + 0.0).Distinct()];

    private double[] Gather(int[] rows, int first, int count)
    {
        double[] gathered = new double[rows.Length * count];
        for (int i = 0; i < rows.Length; i++)
        {
            Row(rows[i]).Slice(first, count).CopyTo(gathered.AsSpan(i * count));
        }

        return gathered;
    }

    private InputException Conflict((int First, int Second)[] pairs)
    {
        (int first, int second) = pairs[0];
        string point = string.Join(", ", inputNames.Select((name, axis) => $"{name} = {Row(first)[axis]}"));
        string others = Wording.List(pairs.Skip(1).Select(pair => $"{lines[pair.First]}/{lines[pair.Second]}"));
        return new(
            $"{path}: lines {lines[first]} and {lines[second]} give different values at the same point ({point}). "
            + (pairs.Length > 1 ? $"So do lines {others}. " : "")
            + "Remove the repeats, add the input that tells them apart, or use --smoothing auto.");
    }

    // Rows may come in any order, so disorder alone is no fault. But 350, 355, 0, 5 runs one way save for a single jump,
    // which a full circle would turn into an ordinary step. Sorting it would put a gap where the data are dense.
    private void CheckForWrap(int axis, double[] nodes)
    {
        if (nodes.Length < 3)
        {
            return;
        }

        double[] steps = [.. nodes.Zip(nodes.Skip(1), (from, to) => to - from)];
        int jump = Array.IndexOf(steps, steps.MaxBy(Math.Abs));
        double[] others = [.. steps.Where((_, i) => i != jump).Select(step => -Math.Sign(steps[jump]) * step)];
        (double longest, double gap) = (others.Max(), Math.Sign(steps[jump]) * (nodes[^1] - nodes[0]));
        bool ClosesCircle(double period) => period - Math.Abs(steps[jump]) is >= 0 and var step && step <= 2 * longest;
        if (others.Min() > 0 && gap > 2 * longest && Periods.Any(ClosesCircle))
        {
            int row = Enumerable.Range(0, lines.Count).First(row => Row(row)[axis] == nodes[jump + 1]);
            throw new InputException(
                $"{path}, line {lines[row]}: axis '{inputNames[axis]}' seems to wrap around, "
                + $"as {nodes[jump + 1]} at position {jump + 1} follows {nodes[jump]}. "
                + "Unwrap it, or sort the rows if the gap is real.");
        }
    }
}
