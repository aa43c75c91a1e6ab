using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Hgf.Generators.Tests;

/// <summary>The C# blocks of a page make one program. A comment after a line that prints is what it must print.</summary>
public class ManualTests
{
    // Takes the place of System.Console, which other tests share.
    private const string Prelude = """
        global using System;
        global using System.IO;
        global using System.Linq;
        public static class Console
        {
            public static System.Collections.Generic.List<string> Lines = [];
            public static void WriteLine(object line) => Lines.Add(line.ToString());
        }
        """;

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/api.md")]
    [InlineData("src/Hgf.Runtime/README.md")]
    public void TheExamplesCompileAndPrintWhatTheySay(string page)
    {
        string text = File.ReadAllText(Path.Combine(Folders.Repository, page));
        string program = string.Concat(Captures(text, @"```csharp\n([\s\S]*?)```"));
        string[] libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator);
        var compilation = CSharpCompilation.Create(
            "Examples",
            [CSharpSyntaxTree.ParseText(Prelude), CSharpSyntaxTree.ParseText(program)],
            libraries.Select(path => MetadataReference.CreateFromFile(path)));
        using var image = new MemoryStream();
        Assert.Empty(compilation.Emit(image).Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error));

        var examples = Assembly.Load(image.ToArray());
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        examples.EntryPoint.Invoke(null, [Array.Empty<string>()]);
        string[] expected = Captures(program, @"Console\.WriteLine\(.*\); +// (.*)");
        Assert.NotEmpty(expected);
        Assert.Equal(expected, (List<string>)examples.GetType("Console").GetField("Lines").GetValue(null));
    }

    [Fact]
    public void EveryLinkBetweenPagesLeadsToAFile()
    {
        string[] pages = [Path.Combine(Folders.Repository, "README.md"),
            .. Directory.GetFiles(Path.Combine(Folders.Repository, "docs"), "*.md")];
        Assert.All(pages, page => Assert.All(
            Captures(File.ReadAllText(page), @"\]\((?!https?:)([\w./-]+)(?:#[\w-]+)?\)"),
            link => Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(page), link)), $"{page} links to {link}.")));
    }

    private static string[] Captures(string text, string pattern) =>
        [.. Regex.Matches(text, pattern).Select(match => match.Groups[1].Value)];
}
