namespace Hgf.Storage;

/// <summary>Streams hold numbers as they lie in memory on the little-endian processors that .NET supports.</summary>
internal static class LittleEndian
{
    public static void Require()
    {
        if (!BitConverter.IsLittleEndian)
        {
            throw new PlatformNotSupportedException("Hgf reads and writes streams on little-endian processors only.");
        }
    }
}
