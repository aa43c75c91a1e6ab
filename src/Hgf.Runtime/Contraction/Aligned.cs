using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Hgf.Contraction;

/// <summary>Layout in whole cache lines: a vector that straddles two of them costs two accesses.</summary>
internal static unsafe class Aligned<T>
    where T : unmanaged
{
    /// <summary>A copy of up to so many lines is over before a call of the general routine has chosen its method.</summary>
    private const int ShortCopyLines = 32;

    /// <summary>The elements in a cache line.</summary>
    public static int Line => Tuning.CacheLineBytes / sizeof(T);

    /// <summary>The first line boundary at or after a pointer.</summary>
    public static T* Start(T* pointer) => (T*)(((nint)pointer + Tuning.CacheLineBytes - 1) & -Tuning.CacheLineBytes);

    public static long RoundUp(long length) => (length + Line - 1) & -Line;

    /// <summary>
    /// A row stride of whole lines that is no multiple of eight lines, so that rows spread over the cache sets.
    /// </summary>
    public static nint Stride(int length)
    {
        nint stride = (nint)RoundUp(length);
        return stride % (8 * Line) == 0 ? stride + Line : stride;
    }

    /// <summary>Asks for some memory to be brought into cache. Any address is harmless.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(T* start, nint length)
    {
        for (nint i = 0; Sse.IsSupported && i < length; i += Line)
        {
            Sse.Prefetch0(start + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(T* source, T* target, int length)
    {
        if (!Vector.IsHardwareAccelerated || length < Vector<T>.Count || length > ShortCopyLines * Line)
        {
            new ReadOnlySpan<T>(source, length).CopyTo(new Span<T>(target, length));
            return;
        }

        nint last = length - Vector<T>.Count;
        for (nint i = 0; i < last; i += Vector<T>.Count)
        {
            Vector.Load(source + i).Store(target + i);
        }

        Vector.Load(source + last).Store(target + last);
    }
}
