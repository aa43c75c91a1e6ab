using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hgf;

/// <summary>Looks for NaN and infinity at the speed of the caches. x - x is zero for any other x, and needs no branch.</summary>
internal static class FiniteScan
{
    /// <summary>The elements that one task scans: about 100 µs, well above the cost of waking a thread.</summary>
    private const int TaskLength = 1 << 19;

    /// <summary>The scan, shared among threads if the span is long enough for memory to bound it.</summary>
    public static bool Passes<T>(ReadOnlySpan<T> values, in ExecutionOptions execution)
        where T : unmanaged, INumberBase<T>
    {
        int parts = values.Length / TaskLength;
        if (parts < 2)
        {
            return Passes(values);
        }

        Span<T> faults = [T.Zero];
        Workers.For(parts, execution with { Progress = null }, parts, values, faults, static (parts, part, values, faults) =>
        {
            (int start, int length) = Workers.Share(values.Length, parts, part);
            if (!Passes(values.Slice(start, length)))
            {
                faults[0] = T.One;
            }
        });
        return faults[0] == T.Zero;
    }

    /// <summary>Whether every value is finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static bool Passes<T>(ReadOnlySpan<T> values)
        where T : INumberBase<T>
    {
        if (!Vector.IsHardwareAccelerated || !Vector<T>.IsSupported || values.Length < 4 * Vector<T>.Count)
        {
            return values.IsEmpty || TensorPrimitives.IsFiniteAll(values);
        }

        ref T first = ref MemoryMarshal.GetReference(values);
        nuint lanes = (nuint)Vector<T>.Count;
        nuint lastStart = (nuint)values.Length - (4 * lanes);
        Vector<T> faults = default;
        for (nuint i = 0; ; i = Math.Min(i + (4 * lanes), lastStart))
        {
            Vector<T> a = Vector.LoadUnsafe(ref first, i);
            Vector<T> b = Vector.LoadUnsafe(ref first, i + lanes);
            Vector<T> c = Vector.LoadUnsafe(ref first, i + (2 * lanes));
            Vector<T> d = Vector.LoadUnsafe(ref first, i + (3 * lanes));
            faults |= (a - a) | (b - b) | ((c - c) | (d - d));
            if (i == lastStart)
            {
                return faults == Vector<T>.Zero;
            }
        }
    }
}
