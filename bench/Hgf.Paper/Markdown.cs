namespace Hgf.Paper;

internal static class Markdown
{
    public static void Table(string title, string[] header, IEnumerable<string[]> rows)
    {
        Console.WriteLine($"\n## {title}\n");
        foreach (string[] row in rows.Prepend([.. header.Select(_ => "---")]).Prepend(header))
        {
            Console.WriteLine($"| {string.Join(" | ", row)} |");
        }
    }
}
