using Microsoft.CodeAnalysis;

namespace Hgf.Generators.Library;

/// <summary>Emits the library's own kernels and drivers. In any other assembly it emits nothing.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class LibraryGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var isRuntime = context.CompilationProvider.Select(static (compilation, _) => compilation.AssemblyName == "Hgf.Runtime");
        context.RegisterSourceOutput(isRuntime, static (output, wanted) =>
        {
            if (wanted)
            {
                Emit(output);
            }
        });
    }

    internal static SourceWriter NewFile()
    {
        var writer = new SourceWriter();
        writer.Line("""
            using System;
            using System.Numerics;
            using System.Numerics.Tensors;
            using System.Runtime.CompilerServices;
            using System.Runtime.InteropServices;
            using System.Runtime.Intrinsics;
            using System.Runtime.Intrinsics.X86;

            namespace Hgf.Contraction;
            """);
        writer.Gap();
        return writer;
    }

    /// <summary>Emits a switch on <c>bits</c> and the element <c>T</c>, with one statement for each type.</summary>
    internal static void SwitchOnType(SourceWriter writer, IEnumerable<VectorType> types, Func<VectorType, string> statement)
    {
        using var cases = writer.Block("switch (bits)");
        foreach (VectorType type in types)
        {
            writer.Line($"""
                case {type.Bits} when typeof(T) == typeof({type.Element}):
                    {statement(type)}
                    break;
                """);
        }

        writer.Line("default: throw new ArgumentOutOfRangeException(nameof(bits));");
    }

    private static void Emit(SourceProductionContext output)
    {
        foreach (string element in new[] { "double", "float" })
        {
            output.AddSource($"Tiles.{element}.g.cs", KernelTableEmitter.Index(element));
            foreach (VectorType type in VectorType.Widths.Select(bits => new VectorType(element, bits)))
            {
                output.AddSource($"Tiles.{element}.{type.Label}.g.cs", KernelTableEmitter.Kernels(type));
            }
        }

        output.AddSource("PortableKernels.g.cs", PortableEmitter.Emit());
        output.AddSource("BandKernels.g.cs", BandEmitter.Emit());
        output.AddSource("FoldKernels.g.cs", FoldEmitter.Emit());
        output.AddSource("PointKernels.g.cs", PointEmitter.Emit());
        output.AddSource("QueryKernels.g.cs", QueryEmitter.Emit());
        output.AddSource("Drivers.g.cs", DriverEmitter.Emit());
    }
}
