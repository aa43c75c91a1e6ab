using System.Buffers;

namespace Hgf.Contraction;

/// <summary>Pooled working memory that starts on a cache line, for one <c>using</c> scope.</summary>
/// <remarks>If the collector moves the array, only speed suffers.</remarks>
internal readonly ref struct AlignedScratch
{
    public unsafe AlignedScratch(int length)
    {
        Array = ArrayPool<double>.Shared.Rent(checked(length + Aligned<double>.Line));
        fixed (double* start = Array)
        {
            Offset = (int)(Aligned<double>.Start(start) - start);
        }

        Span = Array.AsSpan(Offset, length);
    }

    public Span<double> Span { get; }

    private double[] Array { get; }

    private int Offset { get; }

    /// <summary>A row-major matrix that starts so many elements in.</summary>
    public MatrixView Matrix(int start, int rows, int columns) => new(Array, Offset + start, rows, columns, columns, 1);

    public void Dispose() => ArrayPool<double>.Shared.Return(Array);
}
