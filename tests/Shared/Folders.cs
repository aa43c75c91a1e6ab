namespace Hgf.Testing;

internal static class Folders
{
    public static string Repository { get; } = FindRepository();

    /// <summary>Other people's data sets. They are not part of the repository, and may be absent.</summary>
    public static string ExternalData { get; } = Path.GetFullPath(Path.Combine(Repository, "..", "shared", "data"));

    public static string? SkipWithoutExternalData =>
        Directory.Exists(ExternalData) ? null : $"The external data sets are not in {ExternalData}.";

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "HgfSpecialized.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the repository.");
        }

        return folder.FullName;
    }
}

internal sealed class ExternalDataFactAttribute : FactAttribute
{
    public ExternalDataFactAttribute() => Skip = Folders.SkipWithoutExternalData;
}

internal sealed class ExternalDataTheoryAttribute : TheoryAttribute
{
    public ExternalDataTheoryAttribute() => Skip = Folders.SkipWithoutExternalData;
}
