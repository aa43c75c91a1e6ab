namespace Hgf.Contraction;

/// <summary>Equally spaced sub-tensors of an input, and the places where their results go.</summary>
internal readonly unsafe struct Slices<T>(int count, T* input, nint inputStride, T* output, nint outputStride)
    where T : unmanaged
{
    public readonly int Count = count;
    public readonly T* Input = input, Output = output;
    public readonly nint InputStride = inputStride, OutputStride = outputStride;

    /// <summary>Up to <paramref name="most"/> of the slices.</summary>
    public Slices<T> Take(int start, int most) => new(
        Math.Min(most, Count - start), Input + (start * InputStride), InputStride, Output + (start * OutputStride), OutputStride);
}
