using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Hgf.Storage;

/// <summary>
/// Reads the fields of a saved model. No length is trusted: memory grows only with the bytes that really arrive.
/// Every fault is an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class ModelReader(Stream stream)
{
    private Crc32C _checksum = new();

    public static InvalidDataException Damaged(string cause) => new($"The model is damaged: {cause}.");

    public int ReadInt32(string field, int min, int max)
    {
        int value = ReadRaw<int>();
        return value >= min && value <= max ? value : throw Damaged(Invariant($"{field} is {value}, but must be {min} to {max}"));
    }

    public T ReadEnum<T>(string field)
        where T : struct, Enum
    {
        T value = Unsafe.BitCast<int, T>(ReadRaw<int>());
        return Enum.IsDefined(value) ? value : throw Damaged($"{field} is {value}, which has no meaning");
    }

    public double ReadDouble() => ReadRaw<double>();

    /// <summary>Reads an array of finite numbers, of the given length if that is known.</summary>
    public double[] ReadFinite(string field, long? length = null)
    {
        double[] values = ReadArray<double>(field, length);
        return values.Length == 0 || TensorPrimitives.IsFiniteAll<double>(values)
            ? values
            : throw Damaged($"{field} are not all finite");
    }

    /// <summary>Reads an array, of the given length if that is known.</summary>
    public T[] ReadArray<T>(string field, long? length = null)
        where T : unmanaged
    {
        int claimed = ReadInt32($"the length of {field}", 0, Array.MaxLength);
        if (length is { } expected && claimed != expected)
        {
            throw Damaged($"it claims {claimed} numbers for {field}, where {expected} belong");
        }

        long bytes = (long)claimed * Unsafe.SizeOf<T>();
        if (stream.CanSeek && bytes > stream.Length - stream.Position)
        {
            throw new InvalidDataException(
                $"The model is cut short or damaged: it claims {bytes} bytes for {field}, "
                + $"but {stream.Length - stream.Position} are left.");
        }

        var values = new T[stream.CanSeek ? claimed : Math.Min(claimed, ModelWriter.ChunkLength)];
        for (int filled = 0, chunk; filled < claimed; filled += chunk)
        {
            if (filled == values.Length)
            {
                Array.Resize(ref values, (int)Math.Min(claimed, 2L * filled));
            }

            chunk = Math.Min(values.Length - filled, ModelWriter.ChunkLength);
            Fill(MemoryMarshal.AsBytes(values.AsSpan(filled, chunk)));
        }

        return values;
    }

    public string ReadString(string field) => Encoding.UTF8.GetString(ReadArray<byte>(field));

    public string[] ReadStrings(string field, int maxCount) =>
        [.. ReadList($"the number of {field}", maxCount, () => ReadString(field))];

    /// <summary>Reads a count, then that many items.</summary>
    public List<T> ReadList<T>(string field, int maxCount, Func<T> readItem)
    {
        List<T> items = [];
        for (int count = ReadInt32(field, 0, maxCount); count > 0; count--)
        {
            items.Add(readItem());
        }

        return items;
    }

    /// <summary>Reads a checksum and compares it with that of all bytes so far.</summary>
    public void VerifyChecksum()
    {
        if (_checksum.Value != ReadRaw<uint>())
        {
            throw Damaged("its checksum does not match its contents");
        }
    }

    public T ReadRaw<T>()
        where T : unmanaged
    {
        T value = default;
        Fill(MemoryMarshal.AsBytes(new Span<T>(ref value)));
        return value;
    }

    private void Fill(Span<byte> bytes)
    {
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
        {
            throw new InvalidDataException("The model is cut short: the file ends too early.");
        }

        _checksum.Append(bytes);
    }
}
