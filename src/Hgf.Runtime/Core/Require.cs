using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hgf;

/// <summary>Argument checks that name the argument and the cause.</summary>
internal static class Require
{
    public static void Finite<T>(ReadOnlySpan<T> values, [CallerArgumentExpression(nameof(values))] string name = "")
        where T : INumberBase<T>
    {
        if (FiniteScan.Passes(values))
        {
            return;
        }

        int index = 0;
        while (T.IsFinite(values[index]))
        {
            index++;
        }

        throw new ArgumentException(Invariant($"{name}[{index}] is {values[index]}, but must be a finite number."), name);
    }

    /// <summary>The same check, shared among threads if the span is long enough for memory to bound it.</summary>
    public static void Finite<T>(ReadOnlySpan<T> values, in ExecutionOptions execution, string name)
        where T : unmanaged, INumberBase<T>
    {
        // One thread names the first fault, so that the message does not depend on which was found first.
        if (!FiniteScan.Passes(values, execution))
        {
            Finite(values, name);
        }
    }

    /// <summary>Checks the length of an argument; <paramref name="meaning"/> says what it holds.</summary>
    public static void Length(int actual, long expected, string meaning, string name)
    {
        if (actual != expected)
        {
            throw new ArgumentException($"{name} has {actual} elements, but needs {expected}: {meaning}.", name);
        }
    }

    public static void Apart<T>(ReadOnlySpan<T> source, ReadOnlySpan<T> destination, string name)
    {
        if (source.Overlaps(destination))
        {
            throw new ArgumentException($"{name} overlaps the input. It needs memory of its own.", name);
        }
    }

    /// <summary>The length of an array with <paramref name="count"/> elements, if there can be one.</summary>
    public static int ArrayLength(Int128 count, string wayOut, string name) => count <= Array.MaxLength
        ? (int)count
        : throw new ArgumentException(
            $"This needs {count} numbers, but an array holds at most {Array.MaxLength}. {wayOut}", name);

    /// <summary>The exception for a bad setting of the caller's <c>options</c> argument.</summary>
    public static ArgumentException BadOption(string message, string name = "options") => new(message, name);
}
