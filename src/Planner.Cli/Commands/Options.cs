using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Planner.Cli;

/// <summary>Makes options that read the same in every locale and say what would be right.</summary>
internal static class Options
{
    public static Option<bool> Json() => Switch("--json", "Write JSON, and nothing else, to standard output.");

    public static Option<int?> Threads() => Whole("--threads", "The most threads to use. Default: one for each core.");

    public static Option<int?> Days() =>
        Whole("--days", "Choose the builds on so many typical days, then check and cost them on all.");

    public static Option<int?> Seed() => Whole("--seed", "The seed of the search. Default: 0.");

    public static Option<string?> Folder(string description) =>
        new("--out") { HelpName = "DIR", Description = description };

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<double?> Number(string name, string placeholder, string description) =>
        Parsed<double>(
            name,
            placeholder,
            description,
            "a number such as 0.5",
            text =>
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                && double.IsFinite(value)
                    ? value
                    : null
        );

    public static Option<int?> Whole(string name, string description) =>
        Parsed<int>(
            name,
            "N",
            description,
            $"a whole number up to {int.MaxValue}",
            text => int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var value) ? value : null
        );

    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>()
            .ToDictionary(Formats.PlanJsonWriter.Name, value => (T?)value, StringComparer.OrdinalIgnoreCase);
        return Parsed(
            name,
            string.Join('|', choices.Keys),
            description,
            $"one of {string.Join(", ", choices.Keys)}",
            choices.GetValueOrDefault
        );
    }

    /// <summary>Reading the case counts against a time limit, though it never takes more than half.</summary>
    public static double? Left(double? limit, System.Diagnostics.Stopwatch clock) =>
        limit is > 0 and var all ? Math.Max(all - clock.Elapsed.TotalSeconds, all / 2) : limit;

    /// <summary>A path. One that begins with two hyphens is a misspelt option.</summary>
    public static Argument<string> Path(string name, string description)
    {
        Argument<string> argument = new(name) { Description = description };
        argument.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: "" or ['-', '-', ..] } token])
            {
                result.AddError(token.Value.Length == 0 ? $"{name} is empty." : $"There is no option '{token.Value}'.");
            }
        });
        return argument;
    }

    private static Option<T?> Parsed<T>(
        string name,
        string placeholder,
        string description,
        string expected,
        Func<string, T?> parse
    )
        where T : struct
    {
        return new(name)
        {
            Description = description,
            HelpName = placeholder,
            CustomParser = Parse,
        };

        T? Parse(ArgumentResult result)
        {
            var value = parse(result.Tokens[0].Value);
            if (value is null)
            {
                result.AddError($"{name} is '{result.Tokens[0].Value}'; it must be {expected}.");
            }

            return value;
        }
    }
}
