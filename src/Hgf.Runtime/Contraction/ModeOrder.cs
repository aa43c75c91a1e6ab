namespace Hgf.Contraction;

/// <summary>Whether a mode comes before or after the modes inside it, and what that costs.</summary>
/// <param name="Mode">The mode.</param>
/// <param name="InputWidth">The product of the inner modes' node counts.</param>
/// <param name="OutputWidth">The product of their point counts.</param>
/// <param name="InnerFirst">Whether the inner modes come first.</param>
/// <param name="Flops">The estimated cost of this mode and the inner ones, idle vector lanes included.</param>
/// <param name="OwnShare">The part of that cost which is this mode's.</param>
internal readonly record struct ModeOrder(
    ModeStructure Mode, int InputWidth, int OutputWidth, bool InnerFirst, double Flops, double OwnShare)
{
    /// <summary>Moving a byte to or from beyond the second-level cache takes as long as this many flops of doubles.</summary>
    private const double FlopsPerByte = 2;

    /// <summary>
    /// Only the last mode writes in order. Any other takes this much longer on an output beyond the second-level cache, and on
    /// one beyond the third.
    /// </summary>
    private const double ScatteredWrites = 1.02, ScatteredMemoryWrites = 1.25;

    /// <summary>The most nodes of a mode that works in place: a block of their rows must stay in cache.</summary>
    private const int MaxNodesInPlace = 128;

    /// <summary>Whether the inner modes come first, and the output serves as the buffer between them and this one.</summary>
    public bool IsInPlace { get; private init; }

    /// <summary>Chooses the cheaper order for each mode, from the last to the first. Shrinking modes end up early.</summary>
    /// <remarks>On the 76 shapes that the costs were fitted to, on Zen 5, it lost about 1.5% to the best order.</remarks>
    public static ModeOrder[] Choose(ModeStructure[] modes, int lanes, int elementBytes)
    {
        double outputBytes = modes.Aggregate((double)elementBytes, (bytes, mode) => bytes * mode.Matrix.Rows);
        double handicap = outputBytes > Tuning.CachedOutputBytes ? ScatteredMemoryWrites
            : outputBytes > Tuning.BlockBytes ? ScatteredWrites
            : 1;
        var costs = new Costs(lanes, elementBytes, handicap);
        var orders = new ModeOrder[modes.Length];
        ModeStructure last = modes[^1];
        orders[^1] = new(last, 1, 1, false, 2 * last.Cost * costs.Padded(last.Matrix.Rows) / last.Matrix.Rows, 1);
        for (int axis = modes.Length - 2; axis >= 0; axis--)
        {
            orders[axis] = Around(orders[axis + 1], modes[axis], costs, isFirst: axis == 0);
        }

        return orders;
    }

    private static ModeOrder Around(ModeOrder inner, ModeStructure mode, Costs costs, bool isFirst)
    {
        double nodes = mode.Matrix.Columns;
        double points = mode.Matrix.Rows;
        int inputWidth = checked(inner.InputWidth * inner.Mode.Inputs);
        int outputWidth = checked(inner.OutputWidth * inner.Mode.Matrix.Rows);

        // Going first, a mode reads its input in many streams. A huge input takes thick panels, whose buffer is not cached.
        double panelTraffic = costs.IsHuge(mode.Weights / points * inputWidth) ? 2 * costs.Traffic(points * inputWidth) : 0;
        double ownBefore = (2 * mode.Cost * costs.Padded(inputWidth)) + costs.Traffic(nodes * inputWidth) + panelTraffic;
        double before = ownBefore + (points * inner.Flops);

        // Going last, it writes and reads a whole buffer, or else takes one more pass over the output.
        double buffer = nodes * outputWidth;
        bool isInPlace = costs.IsHuge(buffer) && nodes <= Math.Min(points, MaxNodesInPlace) && !mode.IsNarrow;
        double bufferTraffic = isInPlace ? costs.Traffic(points * outputWidth) : 2 * costs.Traffic(buffer);
        double ownAfter = (2 * mode.Cost * costs.Padded(outputWidth)) + bufferTraffic;
        double after = ownAfter + (nodes * inner.Flops);

        // Threads that share the buffer meet once more, which takes about as long as a task.
        double meeting = isFirst && after >= 2 * Tuning.TaskFlops ? Tuning.TaskFlops : 0;

        // The buffer is never larger than both the input and the output.
        bool isBounded = nodes <= points || outputWidth <= inputWidth || costs.Traffic(buffer) == 0;
        return isBounded && (after * (isInPlace ? 1 : costs.Handicap)) + meeting < before
            ? new(mode, inputWidth, outputWidth, true, after, ownAfter / after) { IsInPlace = isInPlace }
            : new(mode, inputWidth, outputWidth, false, before, ownBefore / before);
    }

    /// <summary>What costs depend on beside the modes. The handicap is that of a leading mode which comes last.</summary>
    private readonly record struct Costs(int Lanes, int ElementBytes, double Handicap)
    {
        /// <summary>The lanes in a row, counted as if each vector were of the widest kind.</summary>
        /// <remarks>A masked vector counts as the two that it replaces. Counted as one, 20³ to 7³ lost a fifth.</remarks>
        public double Padded(int width) => Lanes * Math.Ceiling((double)width / Math.Min(Lanes, 1 << int.Log2(width)));

        /// <summary>The cost of one pass over so many elements.</summary>
        public double Traffic(double length) =>
            length * ElementBytes > Tuning.BlockBytes ? length * sizeof(double) * FlopsPerByte : 0;

        public bool IsHuge(double length) => length * ElementBytes > Tuning.CachedInputBytes;
    }
}
