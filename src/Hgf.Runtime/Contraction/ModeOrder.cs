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
    /// <summary>
    /// Inner modes first means a buffer for a whole slice, and a second parallel loop. Once that buffer outgrows the
    /// first-level cache, it has to save this factor in arithmetic.
    /// </summary>
    private const double LargeBufferHandicap = 1.3;

    /// <summary>Chooses the cheaper order for each mode, from the last to the first. Shrinking modes end up early.</summary>
    public static ModeOrder[] Choose(ModeMatrix[] matrices, int lanes, int elementBytes)
    {
        var orders = new ModeOrder[matrices.Length];
        ModeStructure last = ModeStructure.Of(matrices[^1]);
        orders[^1] = new(last, 1, 1, false, 2 * last.Cost * Padded(last.Matrix.Rows, lanes) / last.Matrix.Rows, 1);
        for (int axis = matrices.Length - 2; axis >= 0; axis--)
        {
            ModeOrder inner = orders[axis + 1];
            ModeStructure mode = ModeStructure.Of(matrices[axis]);
            int inputWidth = checked(inner.InputWidth * inner.Mode.Matrix.Columns);
            int outputWidth = checked(inner.OutputWidth * inner.Mode.Matrix.Rows);
            double ownBefore = 2 * mode.Cost * Padded(inputWidth, lanes), before = ownBefore + (mode.Matrix.Rows * inner.Flops);
            double ownAfter = 2 * mode.Cost * Padded(outputWidth, lanes), after = ownAfter + (mode.Matrix.Columns * inner.Flops);
            double buffer = (double)mode.Matrix.Columns * outputWidth;
            bool bounded = mode.Matrix.Columns <= mode.Matrix.Rows || outputWidth <= inputWidth;
            bool innerFirst = buffer * elementBytes <= Tuning.GroupBytes ? after < before : bounded && after * LargeBufferHandicap < before;
            orders[axis] = innerFirst
                ? new(mode, inputWidth, outputWidth, true, after, ownAfter / after)
                : new(mode, inputWidth, outputWidth, false, before, ownBefore / before);
        }

        return orders;
    }

    private static double Padded(int width, int lanes) => Math.Ceiling((double)width / lanes) * lanes;
}
