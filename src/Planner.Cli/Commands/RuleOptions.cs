using System.CommandLine;

namespace Planner.Cli;

/// <summary>The options that say what a grid must hold under: the physics and the outages.</summary>
internal sealed class RuleOptions
{
    private readonly Option<Physics?> physics;
    private readonly Option<Security?> security;
    private readonly Option<bool> outages = Options.Switch(
        "--n-1",
        "Serve the firm load after the loss of any one circuit."
    );
    private readonly Option<bool> skipRadial = Options.Switch(
        "--skip-radial",
        "Leave out the outages that split today's grid, and list them."
    );

    public RuleOptions(Command command, bool areThePlansByDefault = false, string usualPhysics = "transport")
    {
        string Default(string usual) => $" Default: {(areThePlansByDefault ? "the plan's own" : usual)}.";

        physics = Options.Choice<Physics>("--physics", "The laws that power obeys." + Default(usualPhysics));
        security = Options.Choice<Security>(
            "--security",
            "After an outage keep all load served, with redispatch or without." + Default("none")
        );
        Array.ForEach<Option>([physics, outages, security, skipRadial], command.Add);
    }

    /// <summary>The rules asked for; what is not said is as a plan has it.</summary>
    public SolveOptions Read(ParseResult parsed, Plan usual)
    {
        var (nMinusOne, rule) = (
            parsed.GetValue(outages) || usual.NMinusOne,
            parsed.GetValue(security) ?? usual.Security
        );
        return new()
        {
            Physics = parsed.GetValue(physics) ?? usual.Physics,
            NMinusOne = nMinusOne,
            Security = rule,
            SkipRadial = parsed.GetValue(skipRadial) || (usual.SkipRadial && (nMinusOne || rule != Security.None)),
        };
    }
}
