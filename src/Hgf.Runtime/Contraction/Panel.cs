namespace Hgf.Contraction;

/// <summary>Consecutive output points of a mode, whose weights are packed together as one dense block.</summary>
/// <param name="Start">The first output point.</param>
/// <param name="Count">The number of output points, not counting mirror images.</param>
/// <param name="First">The first input node with a weight.</param>
/// <param name="Depth">The number of input nodes from there on.</param>
/// <param name="HasBorder">Whether two more steps follow, with weights for the first and the last node of the axis.</param>
/// <param name="Images">The mirror images that the panel also computes. The middle point of an axis has none.</param>
/// <param name="Offset">Where the weights start in the packed array.</param>
internal readonly record struct Panel(int Start, int Count, int First, int Depth, bool HasBorder, int Images = 0, long Offset = 0)
{
    /// <summary>
    /// Zeros may pad a panel's band to this multiple of its weights, plus <see cref="FreeDepth"/> for each point.
    /// </summary>
    private const double MaxPadding = 1.2;

    /// <summary>A few more steps cost less than narrower tiles would.</summary>
    private const int FreeDepth = 16;

    /// <summary>
    /// The points in a panel of a leading mode with short runs. On a raster of 1,000², 8 took as long on Zen 3 and 4% longer on
    /// Zen 1, and 24 a quarter longer.
    /// </summary>
    public const int NarrowOutputs = 4;

    /// <summary>The distance between the steps of the packed weights.</summary>
    public int Step { get; init; }

    /// <summary>For the band kernels: how many of the first steps have no weight for the second vector of points.</summary>
    public int Lead { get; init; }

    /// <summary>For the band kernels: how many of the last steps have no weight for the first vector of points.</summary>
    public int Trail { get; init; }

    public int Outputs => Count + Images;

    /// <summary>
    /// Cuts the first half of a centrosymmetric matrix into panels of at most <paramref name="size"/> points, in whole units.
    /// Points past the middle repeat their images.
    /// </summary>
    public static Panel[] Mirrored(ModeMatrix matrix, int size, int unit)
    {
        int half = (((matrix.Rows + 1) / 2) + unit - 1) / unit * unit;
        var panels = new Panel[((half - 1) / size) + 1];
        for (int i = 0; i < panels.Length; i++)
        {
            (int start, int count) = Workers.Share(half, panels.Length, i, unit);
            panels[i] = new(
                start, count, 0, matrix.Columns, false, Math.Min(count, Math.Max(matrix.Rows - (2 * start) - count, 0)));
        }

        return panels;
    }

    /// <summary>Cuts a matrix into panels that follow its band. Rows that lie far apart get panels of their own.</summary>
    public static Panel[] Banded(ModeMatrix matrix, int size, int unit)
    {
        var panels = new List<Panel>();
        for (int start = 0; start < matrix.Rows; start += panels[^1].Count)
        {
            int left = matrix.Rows - start;
            int wanted = Workers.Share(left, ((left - 1) / size) + 1, 0, unit).Length;
            Panel panel = Grow(matrix, start, wanted);
            panels.Add(panel.Count < wanted && panel.Count > unit ? Grow(matrix, start, panel.Count / unit * unit) : panel);
        }

        return [.. panels];
    }

    /// <summary>Panels of so many points, and one for the rest. Null if some rows lie too far apart, or have a border.</summary>
    public static Panel[]? OfOneSize(ModeMatrix matrix, int size)
    {
        var panels = new Panel[((matrix.Rows - 1) / size) + 1];
        for (int i = 0; i < panels.Length; i++)
        {
            int wanted = Math.Min(size, matrix.Rows - (i * size));
            panels[i] = Grow(matrix, i * size, wanted);
            if (panels[i].Count < wanted || panels[i].HasBorder)
            {
                return null;
            }
        }

        return panels;
    }

    private static Panel Grow(ModeMatrix matrix, int start, int most)
    {
        int first = int.MaxValue;
        int end = 0;
        int count = 0;
        long weights = 0;
        bool border = false;
        for (; count < most; count++)
        {
            ModeRow row = matrix[start + count];
            if (!row.Run.IsEmpty)
            {
                int newFirst = Math.Min(first, row.First);
                int newEnd = Math.Max(end, row.First + row.Run.Length);
                weights += row.Run.Length;
                if (count > 0 && newEnd - newFirst > (MaxPadding * weights / (count + 1)) + FreeDepth)
                {
                    break;
                }

                first = newFirst;
                end = newEnd;
            }

            border |= row.Head != 0 || row.Tail != 0;
        }

        (first, end) = end == 0 ? (0, 1) : (first, end);
        return new(start, count, first, end - first, border && end - first < matrix.Columns);
    }
}
