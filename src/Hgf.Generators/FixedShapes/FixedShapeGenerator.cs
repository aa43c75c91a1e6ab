using Microsoft.CodeAnalysis;

namespace Hgf.Generators.FixedShapes;

/// <summary>Implements the partial methods that carry <c>[Hgf.FixedShape]</c>.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class FixedShapeGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var readings = context.SyntaxProvider.ForAttributeWithMetadataName(
            "Hgf.FixedShapeAttribute", static (_, _) => true, static (attributed, _) => MethodReader.Read(attributed));

        // A fault has a position, which any edit can move. Methods have none, so their output stays cached.
        context.RegisterSourceOutput(
            readings.Select(static (reading, _) => reading.Fault).Where(static fault => fault is not null),
            static (output, fault) => output.ReportDiagnostic(fault!));
        context.RegisterSourceOutput(
            readings.Select(static (reading, _) => reading.Method).Where(static method => method is not null),
            static (output, method) => output.AddSource(method!.FileName, MethodEmitter.Emit(method)));
    }
}
