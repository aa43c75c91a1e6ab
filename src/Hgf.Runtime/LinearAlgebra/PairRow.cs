using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hgf.LinearAlgebra;

/// <summary>Rows of double-double numbers, held as whole vectors and padded with zeros.</summary>
internal static class PairRow
{
    /// <summary>The vectors that hold so many numbers.</summary>
    public static int Vectors(int length) => (length + PairVector.Count - 1) / PairVector.Count;

    /// <summary>A new row from its high parts and, unless they are zero, its low parts.</summary>
    public static PairVector[] Create(ReadOnlySpan<double> high, ReadOnlySpan<double> low = default)
    {
        var row = new PairVector[Vectors(high.Length)];
        for (int i = 0; i < high.Length; i++)
        {
            Set(row, i, new(high[i], low.IsEmpty ? 0 : low[i]));
        }

        return row;
    }

    /// <summary>One number, in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PairVector Get(ReadOnlySpan<PairVector> row, int index) =>
        row[index / PairVector.Count].Broadcast(index % PairVector.Count);

    /// <summary>Sets one number to the first lane of <paramref name="value"/>.</summary>
    public static void Set(Span<PairVector> row, int index, PairVector value)
    {
        (int vector, int lane) = Math.DivRem(index, PairVector.Count);
        row[vector] = new(row[vector].High.WithElement(lane, value.High[0]), row[vector].Low.WithElement(lane, value.Low[0]));
    }

    /// <summary>Σ xᵢyᵢ over the length of x, in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PairVector Dot(ReadOnlySpan<PairVector> x, ReadOnlySpan<PairVector> y)
    {
        // Two sums, since one addition is a long chain of dependent steps.
        PairVector even = x.Length % 2 == 0 ? default : x[^1] * y[x.Length - 1];
        PairVector odd = default;
        for (int i = 1; i < x.Length; i += 2)
        {
            even += x[i - 1] * y[i - 1];
            odd += x[i] * y[i];
        }

        return (even + odd).Total();
    }

    /// <summary>y -= factor · x over the length of x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SubtractScaled(ReadOnlySpan<PairVector> x, PairVector factor, Span<PairVector> y)
    {
        PairVector negated = -factor;
        for (int i = 0; i < x.Length; i++)
        {
            y[i] += negated * x[i];
        }
    }
}
