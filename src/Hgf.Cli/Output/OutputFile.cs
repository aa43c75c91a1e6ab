namespace Hgf.Cli.Output;

/// <summary>A file that appears whole or not at all: it is written under another name in its folder, then renamed.</summary>
internal sealed class OutputFile
{
    /// <summary>Checks the name now, so that no long fit is spent on a file that cannot be written.</summary>
    /// <param name="path">The file.</param>
    /// <param name="extensions">The endings that it may have.</param>
    /// <param name="inputs">The files that it must not replace.</param>
    public OutputFile(string path, string[] extensions, IEnumerable<string> inputs)
    {
        Name = path;
        Extension = Array.Find(extensions, extension => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException($"-o: {Wording.Quote(path)} must end in {string.Join(" or ", extensions)}.");
        FullPath = Path.GetFullPath(path);
        bool isInput = inputs.Any(input => File.Exists(input) && Path.GetFullPath(input) == FullPath);
        string? problem =
            Directory.Exists(path) ? $"{path} is a folder."
            : !Directory.Exists(Folder) ? $"the folder {Folder} does not exist."
            : isInput ? $"{path} is an input, and would be lost."
            : null;
        if (problem is not null)
        {
            throw new InputException($"-o: {problem}");
        }
    }

    /// <summary>The path as the user gave it.</summary>
    public string Name { get; }

    public string FullPath { get; }

    public string Extension { get; }

    public string Folder => Path.GetDirectoryName(FullPath)!;

    /// <param name="write">Writes the content.</param>
    /// <param name="length">The size in bytes, if known, so that a lack of space shows at once.</param>
    public void Write(Action<FileStream> write, long length = 0)
    {
        string temporary = Path.Combine(Folder, $".hgf-{Guid.NewGuid():N}.partial");
        try
        {
            ExplainFailure(() =>
            {
                using (FileStream file = UnfinishedFiles.Create(temporary, length))
                {
                    write(file);
                    file.Flush(flushToDisk: true);
                }

                UnfinishedFiles.Uninterrupted(() => ReplaceWith(temporary));
            });
        }
        finally
        {
            UnfinishedFiles.Discard(temporary);
        }
    }

    /// <summary>Gives a finished file this one's name, and the permissions of the file that it replaces.</summary>
    public void ReplaceWith(string finished)
    {
        if (!OperatingSystem.IsWindows() && new FileInfo(FullPath) is { Exists: true, LinkTarget: null } old)
        {
            File.SetUnixFileMode(finished, old.UnixFileMode);
        }

        File.Move(finished, FullPath, overwrite: true);
    }

    /// <summary>Runs steps that write, and reports their failure under this file's name.</summary>
    public void ExplainFailure(Action steps)
    {
        try
        {
            steps();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException || IsTooLarge(exception))
        {
            string cause = IsTooLarge(exception) ? "it is larger than the system allows a file to be." : exception.Message;
            throw new IOException($"{Name} was not written: {cause}", exception);
        }
    }

    // .NET reports EFBIG as a bad argument called "value".
    private static bool IsTooLarge(Exception exception) => exception is ArgumentOutOfRangeException { ParamName: "value" };
}
