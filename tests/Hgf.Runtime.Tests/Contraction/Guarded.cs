using System.Numerics;

namespace Hgf.Runtime.Tests.Contraction;

/// <summary>Numbers between two runs of NaN: a stray read spoils the result, and a stray write spoils the guard.</summary>
internal sealed class Guarded<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Guard = 67;
    private readonly T[] _all;

    public Guarded(int length) => Array.Fill(_all = new T[length + (2 * Guard)], T.NaN);

    public Guarded(double[] values)
        : this(values.Length) => values.Select(T.CreateTruncating).ToArray().CopyTo(Span);

    public Span<T> Span => _all.AsSpan(Guard, _all.Length - (2 * Guard));

    /// <summary>The numbers, after checking the guards.</summary>
    public double[] Read()
    {
        Assert.True(_all[..Guard].Concat(_all[^Guard..]).All(T.IsNaN), "A guard value was overwritten.");
        return Array.ConvertAll(Span.ToArray(), double.CreateTruncating);
    }
}
