using System.Text.RegularExpressions;

namespace Hgf.Cli.Tables;

/// <summary>Reads the names of columns from a row.</summary>
internal static partial class Header
{
    /// <summary>
    /// The names in a row. One that was split at an unquoted separator, as in "Altitude (ft, input)", is joined again.
    /// </summary>
    public static string[] Names(SampleRow row, Sample sample)
    {
        string[] names = row.Cells[..row.Width];
        if (names.Length > sample.UsualWidth)
        {
            names = JoinBrackets(names, sample.Separator == ' ' ? " " : $"{sample.Separator} ");
        }

        if (sample.Separator == ' ' && names.Length != sample.UsualWidth
            && WideGap().Split(row.Written.TrimStart('#').Trim()) is var aligned && aligned.Length == sample.UsualWidth)
        {
            names = aligned;
        }

        return [.. names.Select(Clean)];
    }

    /// <summary>Whether a row below the names gives their units.</summary>
    public static bool LooksLikeUnits(SampleRow row) => row.Cells.All(cell => Unit().IsMatch(cell));

    /// <summary>Joins each piece that lies inside brackets to the one before.</summary>
    public static string[] JoinBrackets(IEnumerable<string> pieces, string joint)
    {
        List<List<string>> groups = [];
        int depth = 0;
        foreach (string piece in pieces)
        {
            if (groups.Count == 0 || (depth == 0 && !(joint == " " && piece is ['(' or '[', ..])))
            {
                groups.Add([]);
            }

            groups[^1].Add(piece);
            depth = Math.Max(0, depth + piece.Count(c => c is '(' or '[') - piece.Count(c => c is ')' or ']'));
        }

        return [.. groups.Select(group => string.Join(joint, group))];
    }

    // The apostrophe is the one that keeps a spreadsheet from running the name as a formula.
    private static string Clean(string name) =>
        Wording.Printable(name is ['\'', '=' or '+' or '-' or '@', ..] ? name[1..] : name)
            .Replace("\"\"", "\"", StringComparison.Ordinal);

    [GeneratedRegex(@"\s{2,}|\t")]
    private static partial Regex WideGap();

    [GeneratedRegex(
        @"^(|-+|%|[(\[].*|°.?|\S{1,6}/\S{1,8}|"
        + @"[kcmµunMG]?(m|s|g|N|Pa|Hz|W|J|V|A)(\^?[23²³])?|K|deg.?|rad|ft|in|lbf?|psi|bar|rpm|h|min|ppm)$")]
    private static partial Regex Unit();
}
