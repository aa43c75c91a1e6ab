using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Hgf.Cli.Output;

namespace Hgf.Cli.Commands;

/// <summary>The values on a parsed command line, read in the same way under any locale.</summary>
internal sealed class Arguments(ParseResult parsed)
{
    public string Input => parsed.GetRequiredValue<string>(Verb.InputName);

    public char? DecimalMark => Has(Flag.Decimal) ? Choice(Flag.Decimal, ("point", '.'), ("comma", ',')) : null;

    public string? this[Flag flag] => All(flag).LastOrDefault();

    public static InputException Error(Flag flag, string text, string expected) =>
        new($"{flag.Name}: {Wording.Quote(text)} is not {expected}.");

    public static double Number(Flag flag, string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw Error(flag, text, "a finite number with a decimal point");

    public static int Integer(Flag flag, string text, int least) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out int value) && value >= least
            ? value
            : throw Error(flag, text, $"a whole number from {least} to {int.MaxValue}");

    /// <summary>One value for each axis, from as many or from one for all.</summary>
    public static T[] PerAxis<T>(Flag flag, T[] values, Interpolant model) =>
        values.Length == 1 ? [.. Enumerable.Repeat(values[0], model.Dimension)]
        : values.Length == model.Dimension ? values
        : throw WrongCount(flag, values.Length, model);

    public static InputException WrongCount(Flag flag, int count, Interpolant model) => new(
        $"{flag.Name} has {Wording.Count(count, "value")}, but the data have {Wording.Count(model.Dimension, "axis", "axes")}: "
        + $"{Wording.List(model.InputLabels)}. Give one for each.");

    public bool Has(Flag flag) => Find(flag) is not null;

    /// <summary>Whether an option is given as something other than "auto".</summary>
    public bool IsStated(Flag flag) => Has(flag) && !IsAuto(flag);

    public bool IsAuto(Flag flag) => "auto".Equals(this[flag], StringComparison.OrdinalIgnoreCase);

    /// <summary>The values of an option that may be repeated.</summary>
    public string[] All(Flag flag) => [.. Find(flag)?.Tokens.Select(token => token.Value) ?? []];

    /// <summary>The items of a list with commas between them; none if the option is not given.</summary>
    public T[] List<T>(Flag flag, Func<string, T> parse) => [.. this[flag]?.Split(',').Select(parse) ?? []];

    /// <summary>The choice that an option names, or the first if it is not given.</summary>
    public T Choice<T>(Flag flag, params (string Name, T Value)[] choices)
    {
        string text = this[flag] ?? choices[0].Name;
        int index = Array.FindIndex(choices, choice => choice.Name.Equals(text, StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? choices[index].Value
            : throw Error(flag, text, $"one of {string.Join(", ", choices.Select(choice => choice.Name))}");
    }

    /// <summary>The file that <c>-o</c> names, if any. It may not be a file that the command reads.</summary>
    public OutputFile? Output(string[] extensions, params string[] otherInputs) =>
        this[Flag.Out] is { } path ? new(path, extensions, [Input, .. All(Flag.Axis), .. otherInputs]) : null;

    private OptionResult? Find(Flag flag) => parsed.CommandResult.Children.OfType<OptionResult>()
        .FirstOrDefault(result => result.Option.Name == flag.Name && !result.Implicit);
}
