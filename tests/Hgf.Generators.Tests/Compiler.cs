using System.Reflection;
using Hgf.Generators.FixedShapes;
using Hgf.Generators.Library;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Hgf.Generators.Tests;

/// <summary>Compiles a user's source as a strict project would: no unsafe code, overflow checks, every warning.</summary>
internal static class Compiler
{
    private static readonly MetadataReference[] s_references =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).StartsWith("System.", StringComparison.Ordinal))
            .Append(typeof(FixedShapeAttribute).Assembly.Location)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static CSharpCompilation Parse(string source, string name = "User") => CSharpCompilation.Create(
        name,
        [CSharpSyntaxTree.ParseText("using System;\nusing Hgf;\n" + source)],
        s_references,
        new(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, checkOverflow: true,
            warningLevel: 9999));

    public static GeneratorDriver Driver() => CSharpGeneratorDriver.Create(
        [new FixedShapeGenerator().AsSourceGenerator(), new LibraryGenerator().AsSourceGenerator()],
        driverOptions: new(default, trackIncrementalGeneratorSteps: true));

    public static GeneratorDriverRunResult Generate(string source, string name = "User") =>
        Driver().RunGenerators(Parse(source, name)).GetRunResult();

    public static Assembly Load(string source)
    {
        Driver().RunGeneratorsAndUpdateCompilation(Parse(source), out Compilation compilation, out var faults);
        using var image = new MemoryStream();
        Assert.DoesNotContain(faults.Concat(compilation.Emit(image).Diagnostics), d => d.Severity >= DiagnosticSeverity.Warning);
        return Assembly.Load(image.ToArray());
    }
}
