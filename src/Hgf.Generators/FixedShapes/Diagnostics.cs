using Microsoft.CodeAnalysis;

namespace Hgf.Generators.FixedShapes;

/// <summary>The ways to misuse [FixedShape]. The numbers are public, and are never reused.</summary>
internal static class Diagnostics
{
    public static DiagnosticDescriptor NotPartialMethod { get; } = Error(
        1, "A fixed-shape method must be static partial void",
        "Declare '{0}' as 'static partial void', with no type parameters and no body");

    public static DiagnosticDescriptor NotPartialType { get; } = Error(
        2, "The types around a fixed-shape method must be partial",
        "Declare '{0}' as a partial type without the 'file' modifier, so that the generator can add to it");

    public static DiagnosticDescriptor BadCounts { get; } = Error(
        3, "A fixed shape needs positive counts for 1 to 5 axes",
        "Give one positive node count and one positive point count for each of 1 to 5 axes, instead of {0}");

    public static DiagnosticDescriptor BadParameters { get; } = Error(
        4, "The parameters do not fit the fixed shape",
        "Change the parameters to ({0}), or the same with float throughout");

    public static DiagnosticDescriptor TooLarge { get; } = Error(
        5, "The shape is too large for a fixed-shape kernel",
        "This shape needs {0}; use smaller counts, or a GridResampler");

    private static DiagnosticDescriptor Error(int number, string title, string message) =>
        new($"HGF{number:000}", title, message, "Hgf", DiagnosticSeverity.Error, isEnabledByDefault: true);
}
