namespace Hgf.Cli.Output;

/// <summary>One file that several processes write, at any times and in any order, with no locks and no messages.</summary>
/// <remarks>
/// The shards share a folder OUT.RUN.partial, where RUN is a hash of all that decides the bytes, so that what a different
/// run left behind is never used. Each writes its part of the file "data", flushes it, and only then leaves a marker.
/// A shard that sees every marker renames the folder, which only one can do, writes the header and moves the file into place.
/// </remarks>
internal sealed class ShardedFile(OutputFile target, string run, Shard shard, Terminal terminal)
{
    private const string Suffix = ".partial";
    private const string Data = "data";
    private const string Done = "done-";

    private readonly string _folder = $"{target.FullPath}.{run}{Suffix}";

    /// <param name="header">The start of the file. It is written last, so that nothing can read an unfinished file.</param>
    /// <param name="writePart">Writes this shard's part, at its place in the file.</param>
    public void Write(byte[] header, Action<FileStream> writePart) => target.ExplainFailure(() =>
    {
        Directory.CreateDirectory(_folder);
        NoteOtherRuns();
        if (FinishedShards() is { Count: > 0 } finished && !File.Exists(Path.Combine(_folder, Data)) && Directory.Exists(_folder))
        {
            throw new IOException(
                $"{_folder} has lost the data of {Wording.Count(finished.Count, "shard")}. Delete it, and run them all again.");
        }

        if (!File.Exists(Marker))
        {
            WritePart(writePart);
        }

        Finish(header);
    });

    private string Marker => Path.Combine(_folder, $"{Done}{shard.Index}");

    private static FileStream OpenData(string folder, FileMode mode) =>
        new(Path.Combine(folder, Data), mode, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);

    private void WritePart(Action<FileStream> writePart)
    {
        // The marker is made before the data are opened and renamed afterwards, so it cannot end up beside other data.
        string started = Path.Combine(_folder, $"started-{shard.Index}-{Guid.NewGuid():N}");
        try
        {
            UnfinishedFiles.Create(started).Dispose();
            using (FileStream data = OpenData(_folder, FileMode.OpenOrCreate))
            {
                writePart(data);
                data.Flush(flushToDisk: true);
            }

            File.Move(started, Marker, overwrite: true);
        }
        finally
        {
            UnfinishedFiles.Discard(started);
        }
    }

    private void Finish(byte[] header)
    {
        int[] missing = [.. Enumerable.Range(0, shard.Count).Except(FinishedShards())];
        if (missing.Length > 0)
        {
            // If the folder has gone, another shard saw all the markers first.
            if (Directory.Exists(_folder))
            {
                terminal.Note($"Shard {shard.Index}/{shard.Count} is done. "
                    + $"{target.Name} will be written after shard {Wording.List(missing)}.");
            }

            return;
        }

        UnfinishedFiles.Uninterrupted(() =>
        {
            string claimed = $"{target.FullPath}.{Guid.NewGuid():N}{Suffix}";
            try
            {
                Directory.Move(_folder, claimed);
            }
            catch (IOException) when (!Directory.Exists(_folder))
            {
                return;
            }

            using (FileStream data = OpenData(claimed, FileMode.Open))
            {
                data.Write(header);
                data.Flush(flushToDisk: true);
            }

            target.ReplaceWith(Path.Combine(claimed, Data));
            Directory.Delete(claimed, recursive: true);
            terminal.Note($"All {shard.Count} shards are done, and {target.Name} is written.");
        });
    }

    private List<int> FinishedShards()
    {
        try
        {
            return [.. Directory.EnumerateFiles(_folder, Done + "*")
                .Select(path => int.TryParse(Path.GetFileName(path.AsSpan())[Done.Length..], out int index) ? index : -1)];
        }
        catch (DirectoryNotFoundException)
        {
            return [];
        }
    }

    private void NoteOtherRuns()
    {
        string[] others = [.. Directory.EnumerateDirectories(target.Folder, $"{Path.GetFileName(target.FullPath)}.*{Suffix}")
            .Where(folder => folder != _folder).Select(folder => Path.GetFileName(folder)).Order()];
        if (others.Length > 0)
        {
            terminal.Warn($"Not using {Wording.List(others)}: left by shards with other data, options or processors. "
                + "Delete what is stale.");
        }
    }
}
