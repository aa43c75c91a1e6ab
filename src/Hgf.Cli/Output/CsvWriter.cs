using System.Buffers.Text;
using System.Text;

namespace Hgf.Cli.Output;

/// <summary>Writes rows of numbers as UTF-8 CSV, each number in the shortest form that reads back to the same bits.</summary>
internal sealed class CsvWriter(Stream stream)
{
    /// <summary>-1.2345678901234567E-308 and a comma.</summary>
    private const int LongestCell = 25;

    private readonly byte[] _buffer = new byte[1 << 16];
    private int _length;

    public void WriteHeader(IEnumerable<string> names) =>
        stream.Write(Encoding.UTF8.GetBytes(string.Join(',', names.Select(Escape)) + "\n"));

    public void WriteRow(ReadOnlySpan<double> inputs, ReadOnlySpan<double> outputs)
    {
        Append(inputs);
        Append(outputs);
        _buffer[_length - 1] = (byte)'\n';
    }

    public void Flush()
    {
        stream.Write(_buffer, 0, _length);
        _length = 0;
    }

    // A spreadsheet runs a cell that starts with = + - or @ as a formula, even in quotes. An apostrophe keeps it text.
    private static string Escape(string name)
    {
        name = Wording.Printable(name).Trim();
        name = name is ['=' or '+' or '-' or '@', ..] ? "'" + name : name;
        return name.AsSpan().ContainsAny(",;\"#") ? $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : name;
    }

    private void Append(ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
        {
            if (_length + LongestCell > _buffer.Length)
            {
                Flush();
            }

            Utf8Formatter.TryFormat(number, _buffer.AsSpan(_length), out int written);
            _length += written;
            _buffer[_length++] = (byte)',';
        }
    }
}
