using System.Runtime.InteropServices;
using System.Text;

namespace Hgf.Storage;

/// <summary>Writes the fields of a saved model, as docs/model-format.md describes them.</summary>
internal sealed class ModelWriter(Stream stream)
{
    /// <summary>The elements moved at a time, so that a view of them as bytes cannot overflow.</summary>
    public const int ChunkLength = 1 << 16;

    private Crc32C _checksum = new();

    public void Write(int value) => WriteRaw([value]);

    public void Write(double value) => WriteRaw([value]);

    /// <summary>Writes the length of an array, then its elements.</summary>
    public void WriteArray<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Write(values.Length);
        WriteRaw(values);
    }

    public void Write(string text) => WriteArray<byte>(Encoding.UTF8.GetBytes(text));

    public void Write(IReadOnlyList<string> texts)
    {
        Write(texts.Count);
        foreach (string text in texts)
        {
            Write(text);
        }
    }

    /// <summary>Writes the checksum of all bytes so far.</summary>
    public void WriteChecksum() => WriteRaw([_checksum.Value]);

    public void WriteRaw<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        while (!values.IsEmpty)
        {
            int length = Math.Min(values.Length, ChunkLength);
            ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values[..length]);
            _checksum.Append(bytes);
            stream.Write(bytes);
            values = values[length..];
        }
    }
}
