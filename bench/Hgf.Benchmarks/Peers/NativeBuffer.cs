using System.Runtime.InteropServices;

namespace Hgf.Benchmarks.Peers;

/// <summary>Working memory for a peer, aligned to cache lines.</summary>
internal sealed unsafe class NativeBuffer(long length) : IDisposable
{
    public double* Start { get; } = (double*)NativeMemory.AlignedAlloc((nuint)Math.Max(length, 1) * sizeof(double), 64);

    public void Dispose() => NativeMemory.AlignedFree(Start);
}
