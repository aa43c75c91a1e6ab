using System.Numerics;
using System.Runtime.InteropServices;

namespace Hgf.Storage;

/// <summary>A running CRC-32C (Castagnoli).</summary>
internal struct Crc32C()
{
    private uint _state = uint.MaxValue;

    public readonly uint Value => ~_state;

    public void Append(ReadOnlySpan<byte> bytes)
    {
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            _state = BitOperations.Crc32C(_state, MemoryMarshal.Read<ulong>(bytes));
        }

        foreach (byte value in bytes)
        {
            _state = BitOperations.Crc32C(_state, value);
        }
    }
}
