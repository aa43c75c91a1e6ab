namespace Hgf.Cli.Input;

/// <summary>What the command line says about how to read a table or an array.</summary>
/// <param name="Inputs">The list of input columns, if given.</param>
/// <param name="Outputs">The list of output columns, if given.</param>
/// <param name="Axes">The nodes of an array: none, one description for all axes, or one for each.</param>
/// <param name="DecimalMark">The decimal mark, if given.</param>
internal sealed record ReadingOptions(string? Inputs, string? Outputs, string[] Axes, char? DecimalMark);
