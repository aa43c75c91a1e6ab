using System.Runtime.InteropServices;
using Hgf.Cli.Npy;

namespace Hgf.Cli.Output;

/// <summary>Where results go: CSV on standard output or in a file, or a .npy file, whole or as one shard of it.</summary>
internal sealed class Destination
{
    private readonly OutputFile? _file;
    private readonly Shard _shard;
    private readonly Terminal _terminal;

    /// <param name="file">The file, or null for standard output.</param>
    /// <param name="statedShard">The value of <c>--shard</c>, if given.</param>
    /// <param name="terminal">Standard output and error.</param>
    public Destination(OutputFile? file, string? statedShard, Terminal terminal)
    {
        (_file, _shard, _terminal) = (file, Shard.Choose(statedShard, terminal.Variable), terminal);
        if (_shard.Count > 1 && !IsNpy)
        {
            throw new InputException(statedShard is not null
                ? "--shard needs a .npy output: add -o FILE.npy."
                : $"This is one of {_shard.Count} ranks, which can only share a .npy output. "
                    + "Add -o FILE.npy, or --shard 0/1 to work alone.");
        }
    }

    private bool IsNpy => _file?.Extension == ".npy";

    public void Write(Results results)
    {
        // Progress would garble results on the same screen, and so would that of several shards.
        using Terminal.Activity activity = _terminal.Begin(
            "Evaluating", _shard.Index == 0 && !(_file is null && _terminal.SharesScreen));
        if (_file is null)
        {
            WriteCsv(results, _terminal.Output, activity.Execution);
        }
        else if (IsNpy)
        {
            WriteNpy(results, _file, activity.Execution);
        }
        else
        {
            _file.Write(stream => WriteCsv(results, stream, activity.Execution), LeastCsvBytes(results));
        }
    }

    /// <summary>A digit and a separator for each cell. Claiming that much refuses at once a table that cannot fit.</summary>
    private static long LeastCsvBytes(Results results) =>
        Bytes(results, 2.0 * (results.Model.Dimension + results.Model.OutputCount) / results.Model.OutputCount);

    private static long Bytes(Results results, double perElement) =>
        results.Shape.Aggregate(perElement, (bytes, extent) => bytes * extent) is < 1L << 53 and var total
            ? (long)total
            : throw new InputException(
                $"A result of {Wording.Shape(results.Shape)} numbers is larger than any file. Use a smaller --size.");

    private static void WriteCsv(Results results, Stream stream, ExecutionOptions execution)
    {
        Interpolant model = results.Model;
        var csv = new CsvWriter(stream);
        csv.WriteHeader([.. model.InputLabels, .. model.OutputLabels]);
        double[] point = new double[model.Dimension];
        results.Compute(Shard.Whole, WriteRows, execution);
        csv.Flush();

        void WriteRows(long offset, ReadOnlySpan<double> values)
        {
            for (int i = 0; i < values.Length; i += model.OutputCount)
            {
                results.GetPoint((offset + i) / model.OutputCount, point);
                csv.WriteRow(point, values.Slice(i, model.OutputCount));
            }
        }
    }

    private void WriteNpy(Results results, OutputFile file, ExecutionOptions execution)
    {
        byte[] header = NpyHeader.Format(results.Shape);
        long length = header.Length + Bytes(results, sizeof(double));
        if (_shard.Count > 1)
        {
            new ShardedFile(file, results.Identify(_shard.Count), _shard, _terminal).Write(header, WritePart);
            return;
        }

        // The header goes last, so that what a killed process leaves cannot be read as an array.
        file.Write(
            stream =>
            {
                WritePart(stream);
                stream.Write(header);
            },
            length);

        void WritePart(FileStream stream)
        {
            void WriteSlab(long offset, ReadOnlySpan<double> values) => RandomAccess.Write(
                stream.SafeFileHandle, MemoryMarshal.AsBytes(values), header.Length + (offset * sizeof(double)));

            results.Compute(_shard, WriteSlab, execution);
        }
    }
}
