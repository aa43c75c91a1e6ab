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

    /// <summary>Only the last mode writes in order. Any other takes this much longer on an output beyond the caches.</summary>
    private const double ScatteredWrites = 1.25;

    /// <summary>Chooses the cheaper order for each mode, from the last to the first. Shrinking modes end up early.</summary>
    /// <remarks>On 76 shapes, timed in every order on Zen 5, the choice took 1.4% longer than the best, on average.</remarks>
    public static ModeOrder[] Choose(ModeStructure[] modes, int lanes, int elementBytes)
    {
        // The vectors in a row, counted as if each were of the widest kind.
        double Padded(int width) => lanes * Math.Ceiling((double)width / Math.Min(lanes, 1 << int.Log2(width)));
        double Traffic(double length) => length * elementBytes > Tuning.BlockBytes ? length * sizeof(double) * FlopsPerByte : 0;

        double outputBytes = modes.Aggregate((double)elementBytes, (bytes, mode) => bytes * mode.Matrix.Rows);
        double handicap = outputBytes > Tuning.CachedOutputBytes ? ScatteredWrites : 1;
        var orders = new ModeOrder[modes.Length];
        ModeStructure last = modes[^1];
        orders[^1] = new(last, 1, 1, false, 2 * last.Cost * Padded(last.Matrix.Rows) / last.Matrix.Rows, 1);
        for (int axis = modes.Length - 2; axis >= 0; axis--)
        {
            ModeOrder inner = orders[axis + 1];
            ModeStructure mode = modes[axis];
            double nodes = mode.Matrix.Columns;
            double points = mode.Matrix.Rows;
            int inputWidth = checked(inner.InputWidth * inner.Mode.Inputs);
            int outputWidth = checked(inner.OutputWidth * inner.Mode.Matrix.Rows);

            // Going first, a mode reads a large input in many streams. Going last, it writes and reads a whole buffer.
            double ownBefore = (2 * mode.Cost * Padded(inputWidth)) + Traffic(nodes * inputWidth);
            double ownAfter = (2 * mode.Cost * Padded(outputWidth)) + (2 * Traffic(nodes * outputWidth));
            double before = ownBefore + (points * inner.Flops);
            double after = ownAfter + (nodes * inner.Flops);

            // The buffer is never larger than both the input and the output.
            bool bounded = nodes <= points || outputWidth <= inputWidth || Traffic(nodes * outputWidth) == 0;
            orders[axis] = bounded && after * handicap < before
                ? new(mode, inputWidth, outputWidth, true, after, ownAfter / after)
                : new(mode, inputWidth, outputWidth, false, before, ownBefore / before);
        }

        return orders;
    }
}
