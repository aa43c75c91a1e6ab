namespace Hgf.Benchmarks.Comparison;

/// <summary>Prints Markdown tables, a row at a time.</summary>
internal static class Table
{
    public static void Header(params string[] titles)
    {
        Console.WriteLine();
        Row(titles);
        Console.WriteLine(string.Concat(titles.Select(_ => "|---")) + "|");
    }

    /// <summary>Prints a row. Numbers are ratios, and get two decimals.</summary>
    public static void Row(params IEnumerable<object> cells) =>
        Console.WriteLine($"| {string.Join(" | ", cells.Select(cell => cell is double ratio ? $"{ratio:F2}" : cell))} |");
}
