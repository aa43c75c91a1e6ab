using Hgf.Generators.Library;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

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
        foreach (TileForm form in Tile.Forms)
        {
            Tile[] family = [.. Tile.Family(new("double", bits), form)];
            Assert.InRange(family.Max(tile => tile.Registers), registers - 3, registers);
            Assert.True(family.Max(tile => tile.Sums) >= 8);
        }
    }
}
