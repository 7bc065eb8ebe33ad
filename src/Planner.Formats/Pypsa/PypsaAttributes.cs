using System.Text.RegularExpressions;

namespace Planner.Formats;

/// <summary>
/// Which of PyPSA's attributes are mapped, which are left out, and which have no bearing on its optimum.
/// </summary>
internal static partial class PypsaAttributes
{
    private const string Asset = "capital_cost overnight_cost discount_rate fom_cost build_year lifetime";
    private const string Dispatched = "p_min_pu p_max_pu p_set marginal_cost";

    private static readonly Dictionary<string, (string[] Texts, string[] Numbers)> Mapped = new()
    {
        ["buses"] = Of("carrier", "v_nom x y"),
        ["carriers"] = Of("", "co2_emissions"),
        ["loads"] = Of("bus active", "p_set sign"),
        ["generators"] = Sized("p_nom", "bus", $"{Dispatched} sign efficiency e_sum_min e_sum_max"),
        ["links"] = Sized("p_nom", "bus0 bus1", $"{Dispatched} efficiency length"),
        ["lines"] = Sized("s_nom", "bus0 bus1 type", "x r length num_parallel s_max_pu"),
        ["transformers"] = Sized(
            "s_nom",
            "bus0 bus1 type",
            "x num_parallel s_max_pu tap_ratio tap_position phase_shift phase_shift_min phase_shift_max"
        ),
        ["storage_units"] = Sized(
            "p_nom",
            "bus cyclic_state_of_charge cyclic_state_of_charge_per_period state_of_charge_initial_per_period",
            $"{Dispatched} max_hours efficiency_store efficiency_dispatch standing_loss inflow state_of_charge_initial state_of_charge_set"
        ),
        ["stores"] = Sized(
            "e_nom",
            "bus e_cyclic e_cyclic_per_period e_initial_per_period",
            "e_min_pu e_max_pu e_initial e_set p_set marginal_cost standing_loss"
        ),
        ["global_constraints"] = Of("type bus carrier_attribute sense", "constant investment_period"),
        ["line_types"] = Of("", "x_per_length r_per_length"),
        ["transformer_types"] = Of("", "s_nom vsc vscr tap_step tap_neutral phase_shift"),
    };

    // What each stands for, and the value at which it does nothing.
    private static readonly Dictionary<string, (string What, double Idle)> Omitted = new()
    {
        ["committable"] = ("unit commitment", 0),
        ["ramp_limit_up"] = ("ramp limits", double.NaN),
        ["ramp_limit_down"] = ("ramp limits", double.NaN),
        ["marginal_cost_quadratic"] = ("quadratic costs", 0),
        ["marginal_cost_storage"] = ("costs of holding energy", 0),
        ["spill_cost"] = ("costs of spilling", 0),
        ["p_dispatch_set"] = ("set points for discharging alone", double.NaN),
        ["p_store_set"] = ("set points for charging alone", double.NaN),
        ["sign"] = ("the sign of storage", 1),
        ["max_growth"] = ("limits on a carrier's growth", double.PositiveInfinity),
        ["max_relative_growth"] = ("limits on a carrier's growth", 0),
        ["v_ang_min"] = ("limits on angles", double.NegativeInfinity),
        ["v_ang_max"] = ("limits on angles", double.PositiveInfinity),
    };

    public static IEnumerable<string> Components => Mapped.Keys;

    /// <summary>The mapped columns of a table with this header: a link may have any number of further buses.</summary>
    public static (string[] Texts, string[] Numbers) Columns(string component, IEnumerable<string> header) =>
        component == "links" && header.Where(name => FurtherBus().IsMatch(name) && name[0] == 'b').ToList() is var buses
            ? (
                [.. Mapped[component].Texts, .. buses],
                [.. Mapped[component].Numbers, .. buses.Select(bus => $"efficiency{bus[3..]}")]
            )
            : Mapped[component];

    public static bool IsMapped(string component, string attribute) =>
        attribute == "name"
        || (
            Mapped.TryGetValue(component, out var own)
            && (own.Texts.Contains(attribute) || own.Numbers.Contains(attribute))
        )
        || (component == "links" && FurtherBus().IsMatch(attribute));

    /// <summary>Whether its values are looked at, to map them or to say that they are left out.</summary>
    public static bool Matters(string component, string attribute) =>
        IsMapped(component, attribute) || Omitted.ContainsKey(attribute);

    /// <summary>Null unless it is one that is left out.</summary>
    public static (string What, double Idle)? Omission(string attribute) =>
        Omitted.TryGetValue(attribute, out var found) ? found : null;

    /// <summary>Results, labels, what only AC power flow uses, and what acts only under unit commitment.</summary>
    public static bool IsIdle(string attribute) => Idle().IsMatch(attribute);

    private static (string[], string[]) Of(string texts, string numbers) =>
        (texts.Split(' ', StringSplitOptions.RemoveEmptyEntries), numbers.Split(' '));

    private static (string[], string[]) Sized(string nominal, string texts, string numbers) =>
        Of(
            $"{texts} active carrier {nominal}_extendable",
            $"{numbers} {Asset} {nominal} {nominal}_mod {nominal}_min {nominal}_max {nominal}_set"
        );

    [GeneratedRegex("^(bus|efficiency)([2-9]|[1-9][0-9])$")]
    private static partial Regex FurtherBus();

    [GeneratedRegex(
        "^([pq][0-9]*|e|[rgb]|mu(_.*)?|.*_opt|[xrgb]_pu(_eff)?|marginal_price|v_ang|v_mag_pu(_set|_min|_max)?|v_nom(_[01])?|"
            + "state_of_charge|spill|p_dispatch|p_store|loss|status|start_up|shut_down|n_mod|sub_network|generator|control|"
            + "type|carrier|unit|location|color|nice_name|label|planner|q_set|weight|terrain_factor|model|tap_(side|min|max)|p_init|"
            + "(start_up|shut_down|stand_by)_cost|min_(up|down)_time|(up|down)_time_before|ramp_limit_(start_up|shut_down)|"
            + "f_nom|c_per_length|i_nom|mounting|cross_section|references|pfe|i0)$"
    )]
    private static partial Regex Idle();
}
