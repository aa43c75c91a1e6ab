using System.Runtime.InteropServices;
using System.Text;

namespace Hgf.Cli.Tests;

/// <summary>Makes and takes apart .npy files, with no code in common with the tool.</summary>
internal static class NpyFile
{
    public static byte[] Make(string type, string shape, byte[] data, bool fortran = false, byte version = 1)
    {
        string text = $"{{'descr': {(type[0] == '[' ? type : $"'{type}'")}, 'fortran_order': {fortran}, 'shape': ({shape}), }}";
        int lengthBytes = version == 1 ? 2 : 4;
        text = text.PadRight(128 - 9 - lengthBytes) + "\n";
        return [0x93, .. "NUMPY"u8, version, 0, .. BitConverter.GetBytes(text.Length)[..lengthBytes],
            .. Encoding.ASCII.GetBytes(text), .. data];
    }

    public static byte[] Make(string shape, params double[] values) =>
        Make("<f8", shape, MemoryMarshal.AsBytes(values.AsSpan()).ToArray());

    public static double[] Values(byte[] file) =>
        MemoryMarshal.Cast<byte, double>(file.AsSpan(10 + BitConverter.ToUInt16(file, 8))).ToArray();
}
