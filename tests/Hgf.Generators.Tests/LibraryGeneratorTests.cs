using Hgf.Generators.Library;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Hgf.Generators.Tests;

public class LibraryGeneratorTests
{
    [Fact]
    public void OtherAssembliesGetNoLibraryKernels() => Assert.Empty(Compiler.Generate("class C;").GeneratedTrees);

    [Fact]
    public void TheRuntimeGetsEveryWidthAndDimension()
    {
        GeneratorDriverRunResult result = Compiler.Generate("class C;", "Hgf.Runtime");
        Assert.All(result.GeneratedTrees, tree => Assert.Empty(tree.GetDiagnostics()));
        string text = string.Concat(result.GeneratedTrees);
        string[] names = ["PlainVector512_6x4", "PlainVector256_6x2", "PlainVector128_6x2", "ScaledAdds", "Contract1",
            "Contract5"];
        Assert.All(names, name => Assert.Contains($"void {name}(", text));
    }

    [Fact]
    public void AnEditToTheRuntimeLeavesItsKernelsCached()
    {
        CSharpCompilation original = Compiler.Parse("class C;", "Hgf.Runtime");
        GeneratorDriver driver = Compiler.Driver().RunGenerators(original)
            .RunGenerators(original.AddSyntaxTrees(CSharpSyntaxTree.ParseText("class D;")));
        var output = Assert.Single(driver.GetRunResult().Results[1].TrackedOutputSteps.Values.SelectMany(steps => steps));
        Assert.Equal(IncrementalStepRunReason.Cached, output.Outputs.Single().Reason);
    }

    [Theory]
    [InlineData(512, 32)]
    [InlineData(256, 16)]
    [InlineData(128, 16)]
    public void TheLargestTilesFitTheRegistersAndHideTheLatency(int bits, int registers)
    {
        SyntaxNode kernels = CSharpSyntaxTree.ParseText(KernelTableEmitter.Kernels(new("double", bits))).GetRoot();
        foreach (TileForm form in Tile.Forms(new("double", bits)))
        {
            MethodDeclarationSyntax[] family = [.. kernels.DescendantNodes().OfType<MethodDeclarationSyntax>()
                .Where(method => method.Identifier.Text.StartsWith($"{form}Vector{bits}_", StringComparison.Ordinal))];
            Assert.InRange(family.SelectMany(Paths).Max(MostLiveVectors), registers - 4, registers);
            int sums = family.SelectMany(method => method.DescendantNodes().OfType<DoStatementSyntax>())
                .Max(loop => loop.DescendantTokens().Count(token => token.Text == "MultiplyAddEstimate"));
            Assert.InRange(sums, 8, registers);
        }
    }

    /// <summary>A kernel as it runs: a mirrored one takes either its stores with scales or those without.</summary>
    private static MethodDeclarationSyntax[] Paths(MethodDeclarationSyntax method) =>
        method.DescendantNodes().OfType<IfStatementSyntax>().SingleOrDefault(choice => choice.Else is not null) is { } fork
            ? [method.ReplaceNode(fork, fork.Statement), method.ReplaceNode(fork, fork.Else.Statement)]
            : [method];

    private static IEnumerable<VariableDeclaratorSyntax> Vectors(SyntaxNode method) => method.DescendantNodes()
        .OfType<VariableDeclarationSyntax>()
        .Where(declaration => declaration.Type.ToString().StartsWith("Vector", StringComparison.Ordinal))
        .SelectMany(declaration => declaration.Variables);

    /// <summary>Counts in the emitted text, not by the generator's formula: a vector lives until its name is last used.</summary>
    private static int MostLiveVectors(MethodDeclarationSyntax method)
    {
        ILookup<string, int> uses = method.DescendantTokens().ToLookup(token => token.Text, token => token.SpanStart);
        (int Start, int End)[] lives =
            [.. Vectors(method).Select(vector => (vector.Span.End, uses[vector.Identifier.Text].Max()))];
        return lives.Max(born => lives.Count(life => life.Start <= born.Start && born.Start < life.End));
    }
}
