"""Makes seeded PyPSA networks that mix every attribute that Planner maps, and has PyPSA solve them.

Usage: python pypsa_networks.py FOLDER FIRST_SEED COUNT. For each seed it writes SEED.nc, the CSV folder SEED unless the
network has scenarios, and a line of costs.csv: the objective plus its constant, or nothing if there is no solution.
"""

import logging
import random
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

logging.disable(logging.CRITICAL)
warnings.filterwarnings("ignore")


class Maker:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.network = n = pypsa.Network()
        self.is_stochastic = self.chance(0.2)
        self.periods = [2020, 2030, 2040][: self.random.randint(2, 3)] if not self.is_stochastic and self.chance(0.3) else []
        hours = pd.date_range("2030-01-01", periods=self.random.randint(1, 5), freq="h")
        if self.periods:
            short = self.chance(0.15)
            n.snapshots = pd.MultiIndex.from_tuples(
                [(year, hour) for year in self.periods for hour in (hours[:2] if short and year == 2030 else hours)],
                names=["period", "timestep"],
            )
            n.investment_periods = self.periods
            n.investment_period_weightings["objective"] = [self.number(0.5, 9) for _ in self.periods]
            n.investment_period_weightings["years"] = self.random.choice([1, 10])
            self.is_uneven = short and len(hours) > 2
        else:
            n.set_snapshots(hours)
            self.is_uneven = False
        weights = {name: [self.random.choice([1, 2, 3]) for _ in hours] for name in n.snapshot_weightings}
        for name in n.snapshot_weightings:
            own = weights[name if self.chance(0.3) else "objective"]
            n.snapshot_weightings[name] = [float(own[hours.get_loc(each[1] if self.periods else each)]) for each in n.snapshots]

    def chance(self, share):
        return self.random.random() < share

    def number(self, least, most):
        return round(self.random.uniform(least, most), 3)

    def series(self, least, most, blanks=0.0):
        values = [np.nan if self.chance(blanks) else self.number(least, most) for _ in self.network.snapshots]
        return pd.Series(values, self.network.snapshots)

    def value(self, least, most):
        return self.series(least, most) if self.chance(0.35) else self.number(least, most)

    def some(self, share, **attributes):
        return {name: value for name, value in attributes.items() if self.chance(share)}

    def asset(self, size, least, most):
        """Its size, whether and how it can grow, and when it stands."""
        # PyPSA 1.1.2 keeps an inactive branch in its loops, which ties the angles at its ends.
        may_be_off = size == "p_nom" and not self.is_stochastic
        given = {size: self.number(least, most), **self.some(0.04 * may_be_off, active=False)}
        if self.periods:
            given |= self.some(0.3, build_year=self.random.choice([2015, 2030]), lifetime=self.random.choice([15, 2500]))
            given.setdefault("build_year", 2020)
        if self.chance(0.45):
            given |= {f"{size}_extendable": True, "capital_cost": self.number(0, 40)}
            given |= self.some(0.25, **{f"{size}_min": self.number(0, least), f"{size}_max": self.number(most, 2 * most)})
            given |= self.some(0.2, fom_cost=self.number(0, 9))
            if self.chance(0.15) and not self.is_uneven:
                given |= {"overnight_cost": self.number(1e4, 2e5), "discount_rate": self.random.choice([0, 0.07])}
                given |= {"capital_cost": 0, "lifetime": given.get("lifetime", 40)}
            if self.chance(0.12) and not self.is_stochastic:
                given |= {f"{size}_mod": round(most / 3), f"{size}_max": 2 * most}
            elif self.chance(0.08) and not self.is_stochastic:
                given[f"{size}_set"] = self.number(least, most)
        return given

    def add_grid(self):
        n, count = self.network, self.random.randint(1, 5)
        n.add("Carrier", ["gas", "coal", "wind", "fuel"], co2_emissions=[0.2, 0.35, 0, 0.1], water=[1, 2, 0, 0])
        alternating = [f"b{at}" for at in range(count)]
        direct = [f"d{at}" for at in range(3 if self.chance(0.2) else 0)]
        for bus in alternating:
            n.add("Bus", bus, v_nom=self.random.choice([220, 380]))
        for bus in direct:
            n.add("Bus", bus, v_nom=200, carrier="DC")
        for group in (alternating, direct):
            for at, ends in enumerate((a, b) for a in group for b in group if a < b and self.chance(0.75)):
                common = {"bus0": ends[0], "bus1": ends[1], **self.asset("s_nom", 20, 90)}
                common |= self.some(0.3, s_max_pu=self.value(0.5, 1.2), num_parallel=self.random.choice([1.5, 2]))
                if group is alternating and self.chance(0.25):
                    typed = self.some(0.3, type="100 MVA 220/110 kV", tap_position=2, tap_ratio=1.05)
                    n.add("Transformer", f"{at}", x=self.number(0.01, 0.1), **common, **typed)
                else:
                    typed = self.some(0.2 * (group is alternating), type="Al/St 240/40 4-bundle 380.0")
                    name = f"{at}" if group is alternating else f"dc {at}"
                    n.add("Line", name, x=self.number(5, 50), r=self.number(1, 9), length=self.number(20, 200), **common, **typed)
        return alternating + direct

    def add_plants(self, buses):
        n = self.network
        for bus in buses:
            n.add("Load", bus, bus=bus, p_set=self.value(-5 if self.chance(0.2) else 5, 70))
            n.add("Generator", f"shed {bus}", bus=bus, p_nom=1e6, sign=1e-3, marginal_cost=0.9)
            n.add("Generator", f"dump {bus}", bus=bus, p_nom=500, p_min_pu=-1, p_max_pu=0, marginal_cost=-self.number(1, 300))
        for at in range(self.random.randint(1, 5)):
            given = self.asset("p_nom", 20, 120) | {"marginal_cost": self.value(-3, 80)}
            given |= self.some(0.5, p_max_pu=self.value(0.3, 1.3 if self.chance(0.2) else 1), efficiency=self.value(0.3, 0.6))
            given |= self.some(0.2, p_min_pu=self.value(-0.2, 0.3))
            given |= self.some(0.1, p_set=self.series(6, 7, blanks=0.6), sign=self.random.choice([-1, 0.5]))
            given |= self.some(0.1, e_sum_min=self.number(0, 10), e_sum_max=self.number(60, 300))
            carrier = self.random.choice(["gas", "coal", "wind"])
            n.add("Generator", f"{at}", bus=self.random.choice(buses), carrier=carrier, **given)
        for at in range(self.random.randint(0, 3) if len(buses) > 1 else 0):
            ends = self.random.sample(buses, 2)
            given = self.asset("p_nom", 10, 60) | {"length": self.number(10, 100), "carrier": "DC"}
            given |= self.some(0.35, p_min_pu=self.random.choice([-1, -0.5, self.value(-0.5, 0.2)]), p_max_pu=self.value(0.6, 1))
            given |= self.some(0.35, efficiency=self.value(0.5, 1.3 if self.chance(0.2) else 1), marginal_cost=self.value(-1, 6))
            given |= self.some(0.1, p_set=self.series(-3 if given.get("p_min_pu") is not None else 0, 5, blanks=0.6))
            if self.chance(0.2):
                given |= {"bus2": self.random.choice(buses), "efficiency2": self.value(-0.3, 0.5)}
            n.add("Link", f"{at}", bus0=ends[0], bus1=ends[1], **given)

    def add_storage(self, buses):
        n = self.network
        for at in range(self.random.randint(0, 2)):
            given = self.asset("p_nom", 10, 40) | {"max_hours": self.number(1, 5), "cyclic_state_of_charge": self.chance(0.5)}
            given |= self.some(0.5, efficiency_store=self.value(0.7, 1), efficiency_dispatch=self.value(0.7, 1))
            given |= self.some(0.3, standing_loss=self.value(0, 0.1), inflow=self.value(0, 15), marginal_cost=self.value(0, 5))
            given |= self.some(0.3, state_of_charge_initial=self.number(0, 9), carrier="wind" if self.periods else "fuel")
            given |= self.some(0.15, p_min_pu=self.value(-1.2, -0.3), p_max_pu=self.value(0.4, 1.2))
            given |= self.some(0.1, state_of_charge_set=self.series(0, 5, blanks=0.7), p_set=self.series(-2, 1, blanks=0.8))
            if self.periods:
                given |= self.some(0.3, cyclic_state_of_charge_per_period=True, state_of_charge_initial_per_period=True)
            if self.is_stochastic and given["cyclic_state_of_charge"]:
                given.pop("state_of_charge_initial", None)
            n.add("StorageUnit", f"{at}", bus=self.random.choice(buses), **given)
        for at in range(self.random.randint(0, 2)):
            given = self.asset("e_nom", 20, 150) | {"e_cyclic": self.chance(0.5)}
            given |= self.some(0.3, standing_loss=self.value(0, 0.1), marginal_cost=self.value(-2, 5), e_initial=self.number(0, 30))
            given |= self.some(0.2, e_min_pu=self.value(-0.3, 0.2), e_max_pu=self.value(0.6, 1.2), e_set=self.series(8, 12, blanks=0.8))
            given |= self.some(0 if self.periods else 0.3, carrier="fuel")
            if self.periods:
                given |= self.some(0.3, e_cyclic_per_period=True, e_initial_per_period=True)
            if self.is_stochastic and given["e_cyclic"]:
                given.pop("e_initial", None)
            n.add("Store", f"{at}", bus=self.random.choice(buses), **given)

    def add_limits(self):
        n = self.network
        when = self.some(0.5, investment_period=self.random.choice(self.periods)) if self.periods else {}
        years = float(n.investment_period_weightings["years"].iloc[0]) if self.periods else 1
        kinds = [
            ("primary_energy", "co2_emissions", 150 * years, when),
            ("primary_energy", "water", 500 * years, when),
            ("operational_limit", "gas", 300 * years, when),
        ]
        if not self.is_stochastic:
            last = {"investment_period": self.periods[-1]} if self.periods else {}
            kinds += [
                ("transmission_volume_expansion_limit", "AC, DC", 9000, last),
                ("transmission_expansion_cost_limit", "AC", 2000, last),
            ]
            kinds += [("tech_capacity_expansion_limit", "wind", 150, last)] if self.periods else []
        for at, (kind, attribute, most, period) in enumerate(kinds):
            if self.chance(0.25):
                sense = self.random.choice(["<="] * 6 + [">=", "=="])
                constant = self.number(0.2, 1) * most * (1 if sense == "<=" else 0.05)
                n.add("GlobalConstraint", f"{at}", type=kind, carrier_attribute=attribute, sense=sense, constant=constant, **period)

    def add_scenarios(self):
        n = self.network
        n.set_scenarios({"low": 0.25, "high": 0.75})
        n.generators.loc["high", "marginal_cost"] = n.generators.loc["high", "marginal_cost"].to_numpy() * 1.5
        n.loads.loc["low", "p_set"] = n.loads.loc["low", "p_set"].to_numpy() * 0.6
        for column in n.loads_t.p_set:
            n.loads_t.p_set[column] *= 0.7 if column[0] == "low" else 1
        if len(n.global_constraints) and self.chance(0.5):
            n.global_constraints.loc["low", "constant"] = n.global_constraints.loc["low", "constant"].to_numpy() * 0.8

    def make(self):
        buses = self.add_grid()
        self.add_plants(buses)
        self.add_storage(buses)
        self.add_limits()
        if self.is_stochastic:
            self.add_scenarios()
        return self.network


def cost_of(network):
    _, condition = network.optimize(
        multi_investment_periods=network.has_periods,
        include_objective_constant=False,
        solver_options={"threads": 1, "mip_rel_gap": 1e-9, "output_flag": False},
    )
    return {"optimal": lambda: repr(float(network.objective)), "infeasible": str}[condition]()


def main(folder, first, count):
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(first, first + count):
        try:
            network = Maker(seed).make()
            network.export_to_netcdf(folder / f"{seed}.nc")
            if not network.has_scenarios:
                network.export_to_csv_folder(folder / f"{seed}")
            cost = cost_of(network)
        except Exception as error:  # PyPSA refuses some mixtures of its own features.
            print(f"{seed}: {error!r}"[:200], file=sys.stderr)
            continue
        with open(folder / "costs.csv", "a", encoding="utf-8") as costs:
            costs.write(f"{seed},{cost}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
