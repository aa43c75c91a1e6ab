using System.Text;
using System.Text.Unicode;

namespace Hgf.Cli.Tables;

/// <summary>Turns the bytes of a table into text, whatever its encoding.</summary>
internal static class TextDecoder
{
    private const int SampleLength = 1024;

    public static string Decode(ReadOnlySpan<byte> bytes, string path)
    {
        string? format = bytes switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] => "a zip archive, such as .xlsx or .npz",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook",
            [0x1F, 0x8B, ..] => "compressed with gzip",
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "an HDF5 or NetCDF file",
            [(byte)'C', (byte)'D', (byte)'F', 1 or 2, ..] => "a NetCDF file",
            _ => null,
        };
        if (format is null)
        {
            string text = Detect(bytes).GetString(bytes).TrimStart('\uFEFF');
            if (!IsBinary(text))
            {
                return text;
            }
        }

        throw new InputException(
            $"{path} is {format ?? "not text, a .npy array or a saved model"}. Save the data as CSV or .npy.");
    }

    private static Encoding Detect(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,

        // Digits and separators are the same in every legacy code page, so a wrong guess can only garble a name.
        _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };

    // One in nine random bytes is a control character; text has a stray one at most.
    private static bool IsBinary(string text)
    {
        int controls = text.Take(SampleLength).Count(c => c < ' ' && !char.IsWhiteSpace(c));
        return controls > 2 + (Math.Min(text.Length, SampleLength) / 32);
    }
}
