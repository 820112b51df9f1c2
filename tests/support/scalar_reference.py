"""The projection of one replicate, fish class by fish class, in plain Python and straight from the equations.

It shares nothing with the engine but the study and the random draws. It finds the unfished state by running
until nothing changes. It leaves out triggers and bags within bags, which have tests of their own.
"""

from collections import defaultdict
from datetime import date, timedelta
from itertools import product
from math import exp, expm1, inf, log, sqrt
from statistics import NormalDist

from engine.projection.recruitment import year_class_strengths
from tests.support.scalar_season import Season, between, reaches

CALENDAR = [(date(2001, 1, 1) + timedelta(day)).strftime("%m-%d") for day in range(365)]


def logistic(x):
    return 1 / (1 + exp(min(-x, 700)))


class Reference:
    def __init__(self, study, value):
        """`value` gives this replicate's value of a parameter."""
        self.fishery, self.v = study.fishery, value
        self.stocks = {stock.name: stock for stock in self.fishery.populations}
        self.areas = {area.name: area for area in self.fishery.areas}
        groups, normal = self.fishery.growth_groups, NormalDist()
        heights = [0, *(normal.pdf(normal.inv_cdf(edge / groups)) for edge in range(1, groups)), 0]
        self.offsets = [groups * (heights[group] - heights[group + 1]) for group in range(groups)]
        self.classes = [
            (name, age, group)
            for name, stock in self.stocks.items()
            for age in range(stock.first_age, stock.last_age + 1)
            for group in range(groups)
        ]
        self.cells = list(product(self.classes, self.areas))
        seasons = self.fishery.seasons
        self.days = {
            season.name: [
                day for day in CALENDAR if between(day, season.starts, after.starts) and day != after.starts
            ]
            if len(seasons) > 1
            else CALENDAR
            for season, after in zip(seasons, [*seasons[1:], seasons[0]], strict=True)
        }
        months = self.fishery.anglers.effort_by_month
        weight = {
            day: months[int(day[:2]) - 1] / sum(other[:2] == day[:2] for other in CALENDAR) if months else 1
            for season in seasons
            if season.fished
            for day in self.days[season.name]
        }
        self.weight = defaultdict(float, {day: share / sum(weight.values()) for day, share in weight.items()})
        self.share = {season: sum(self.weight[day] for day in days) for season, days in self.days.items()}
        self.find_unfished()

    # Life history

    def linf(self, fish):
        growth = self.stocks[fish[0]].growth
        return self.v(growth.linf_mm) * (1 + self.v(growth.cv) * self.offsets[fish[2]])

    def uncrowded_length(self, fish):
        growth = self.stocks[fish[0]].growth
        return self.linf(fish) * (1 - exp(-self.v(growth.k) * (fish[1] - self.v(growth.t0))))

    def above(self, fish, limit):
        if limit <= 0 or limit == inf:
            return float(limit <= 0)
        left = sqrt(1 - sum(z * z for z in self.offsets) / len(self.offsets))
        spread = self.v(self.stocks[fish[0]].growth.cv) * left * self.length[fish]
        return logistic(1.7 * (self.length[fish] - limit) / spread)

    def mature(self, fish):
        maturity = self.stocks[fish[0]].maturity
        if maturity.by_age:
            return maturity.by_age[min(fish[1], len(maturity.by_age) - 1)]
        return logistic((self.length[fish] - self.v(maturity.l50_mm)) / self.v(maturity.spread_mm))

    def eggs(self, fish):
        f, length = self.stocks[fish[0]].fecundity, self.length[fish]
        eggs = self.v(f.a) + self.v(f.b) * length if f.form == "line" else self.v(f.a) * length ** self.v(f.b)
        return max(eggs, 0) * self.mature(fish) * self.v(f.female_share) * (1 - self.v(f.skipped_spawning))

    def vulnerability(self, fish):
        angling = self.stocks[fish[0]].angling
        return logistic(
            (self.length[fish] - self.v(angling.vulnerable_l50_mm)) / self.v(angling.vulnerable_spread_mm)
        )

    def destinations(self, name, age, season, area):
        for movement in self.fishery.movement:
            moves = movement.season == season and name in (movement.populations or [name])
            if moves and movement.from_age <= age <= movement.to_age and area in movement.shares:
                row = movement.shares[area]
                return {to: share / sum(row.values()) for to, share in row.items()}
        return {area: 1}

    def entry(self, name):
        stock = self.stocks[name]
        if stock.recruitment.areas:
            return defaultdict(float, stock.recruitment.areas)
        surface = {area: self.v(spec.surface_ha) for area, spec in self.areas.items()}
        shares = {area: hectares / sum(surface.values()) for area, hectares in surface.items()}
        for _, season in product(range(300), self.days):
            moved = defaultdict(float)
            for area, share in shares.items():
                for to, part in self.destinations(name, stock.first_age, season, area).items():
                    moved[to] += share * part
            shares = moved
        return shares

    def recruits(self, name, eggs, capacity=1):
        spec, phi0 = self.stocks[name].recruitment, self.phi0[name]
        if spec.most_recruits:
            return (
                capacity * self.v(spec.most_recruits) * eggs / (capacity * self.v(spec.eggs_for_half) + eggs)
            )
        ratio, r0 = self.v(spec.compensation_ratio), capacity * self.v(spec.unfished_recruits)
        if spec.curve == "ricker":
            return ratio / phi0 * eggs * exp(-log(ratio) / (r0 * phi0) * eggs)
        return ratio / phi0 * eggs / (1 + (ratio - 1) / (r0 * phi0) * eggs)

    # The year

    def find_unfished(self):
        self.entries = {name: self.entry(name) for name in self.stocks}
        self.numbers, self.wished = defaultdict(float), {}
        self.next_length = {fish: self.uncrowded_length(fish) for fish in self.classes}
        self.cohort = defaultdict(lambda: 1.0)
        r0 = {
            name: self.v(s.recruitment.unfished_recruits or s.recruitment.most_recruits)
            for name, s in self.stocks.items()
        }
        self.age(r0, defaultdict(float))
        for _ in range(2000):
            before = dict(self.numbers)
            out = self.live(None)
            self.phi0 = {name: sum(out["eggs", name, area] for area in self.areas) / r0[name] for name in r0}
            for name, stock in self.stocks.items():
                if stock.recruitment.most_recruits and self.phi0[name] > 0:
                    r0[name] = self.recruits(name, self.phi0[name] * r0[name])
            self.age(r0, out)
            if all(abs(fish - before.get(cell, -1)) <= 1e-14 * fish for cell, fish in self.numbers.items()):
                break
        self.v0 = self.met
        self.past_eggs = [{name: r0[name] * self.phi0[name] for name in r0}] * 10

    def year(self, regulation, year, strengths):
        rules = [
            r
            for r in regulation.rules
            if (r.from_year or -inf) <= year <= (inf if r.to_year is None else r.to_year)
        ]
        out, recruits = self.live(rules), {}
        self.past_eggs = [
            *self.past_eggs,
            {name: sum(out["eggs", name, a] for a in self.areas) for name in self.stocks},
        ]
        for (name, stock), strength in zip(self.stocks.items(), strengths, strict=True):
            capacity = 1
            for rule in rules:
                if rule.kind == "habitat" and name in (rule.populations or [name]):
                    capacity *= (1 + rule.change) * (1 + rule.trend) ** max(
                        year - (rule.from_year or 1) + 1, 0
                    )
            lag = stock.first_age + (stock.spawning.hatch == "next_year")
            recruits[name] = strength * self.recruits(name, self.past_eggs[-lag][name], capacity)
        self.age(recruits, out)
        for fish, area in self.cells:
            counts = {
                "abundance": fish[1] >= 1,
                "adults": self.mature(fish),
                "vulnerable": self.vulnerability(fish),
            }
            for metric, share in counts.items():
                out[metric, fish[0], area] += share * self.numbers[fish, area]
        return out

    def age(self, recruits, out):
        aged = defaultdict(float)
        for ((name, age, group), area), fish in self.numbers.items():
            stock = self.stocks[name]
            if age < stock.last_age or stock.plus_group:
                aged[(name, min(age + 1, stock.last_age), group), area] += fish
            else:
                out["natural", name, area] += fish
        for (name, age, group), area in self.cells:
            if age == self.stocks[name].first_age:
                aged[(name, age, group), area] = recruits[name] * self.entries[name][area] / len(self.offsets)
        self.cohort = {
            (name, age): recruits[name] if age == self.stocks[name].first_age else self.cohort[name, age - 1]
            for name, age, _ in self.classes
        }
        self.numbers, self.unfloored = aged, self.next_length
        self.length = {fish: max(length, 1) for fish, length in self.unfloored.items()}

    def live(self, rules):
        out, self.met = defaultdict(float), defaultdict(float)
        self.crowd(out)
        self.landed, started = defaultdict(float), False
        for season in self.days:
            self.survive_and_move(season, out)
            self.spawn(season, "before_fishing", out)
            if rules is not None and self.share[season]:
                if not started:
                    self.remove_and_stock(rules, out)
                in_season = [rule for rule in rules if season in (getattr(rule, "seasons", []) or [season])]
                Season(self, season, in_season).fish(out)
                started = True
            for fish, area in self.cells:
                self.met[season, fish[0], area] += self.numbers[fish, area] * self.vulnerability(fish)
            self.spawn(season, "after_fishing", out)
        return out

    def crowd(self, out):
        crowded = {name: stock.crowding for name, stock in self.stocks.items() if stock.crowding}
        young = [
            (f, area) for f, area in self.cells if f[0] in crowded and f[1] <= crowded[f[0]].last_juvenile_age
        ]
        felt, juveniles = defaultdict(float), defaultdict(float)
        for fish, area in young:
            juveniles[fish[0], area] += self.numbers[fish, area]
            density = (
                self.numbers[fish, area]
                * self.length[fish] ** 2
                / (1e4 * self.v(self.areas[area].surface_ha))
            )
            for name, spec in crowded.items():
                felt[name, area] += density * (
                    1 if name == fish[0] else self.v(spec.competitors.get(fish[0], 0))
                )
        self.next_length = {}
        for name, age, group in self.classes:
            stock, younger, pace = self.stocks[name], (name, age - 1, group), 1
            if age == stock.first_age:
                self.next_length[name, age, group] = self.uncrowded_length((name, age, group))
                continue
            if (
                name in crowded
                and crowded[name].no_growth_density
                and age - 1 <= crowded[name].last_juvenile_age
            ):
                mean = sum(felt[name, a] * juveniles[name, a] for a in self.areas) / sum(
                    juveniles[name, a] for a in self.areas
                )
                pace = max(1 - mean / self.v(crowded[name].no_growth_density), 0)
            gain = (self.linf(younger) - self.unfloored[younger]) * (1 - exp(-self.v(stock.growth.k)))
            self.next_length[name, age, group] = self.unfloored[younger] + pace * gain
        for fish, area in young:
            spec = crowded[fish[0]]
            slope = self.v(spec.survival_slope_by_age.get(fish[1], spec.survival_slope))
            dead = self.numbers[fish, area] * -expm1(-slope * felt[fish[0], area])
            self.numbers[fish, area] -= dead
            out["natural", fish[0], area] += dead

    def survive_and_move(self, season, out):
        moved = defaultdict(float)
        for fish, area in self.cells:
            survival = self.stocks[fish[0]].survival
            lives = self.v(survival.by_age.get(fish[1], survival.yearly)) ** (len(self.days[season]) / 365)
            out["natural", fish[0], area] += self.numbers[fish, area] * (1 - lives)
            for to, share in self.destinations(fish[0], fish[1], season, area).items():
                moved[fish, to] += self.numbers[fish, area] * lives * share
        self.numbers = moved

    def spawn(self, season, timing, out):
        for fish, area in self.cells:
            spawning = self.stocks[fish[0]].spawning
            now = (spawning.season or self.fishery.seasons[-1].name, spawning.timing) == (season, timing)
            if now and area in (spawning.areas or [area]):
                eggs = self.numbers[fish, area] * self.eggs(fish)
                out["eggs", fish[0], area] += eggs
                out["eggs_per_recruit", fish[0]] += eggs / self.cohort[fish[:2]]

    def remove_and_stock(self, rules, out):
        for kind in ("removal", "stocking"):
            for (fish, area), rule in product(self.cells, [rule for rule in rules if rule.kind == kind]):
                if kind == "removal" and reaches(rule, self.stocks[fish[0]].species, area):
                    removed = self.numbers[fish, area] * rule.share * self.above(fish, rule.min_mm)
                    self.numbers[fish, area] -= removed
                    out["removed", fish[0], area] += removed
                if (
                    kind == "stocking"
                    and fish[:2] == (rule.population, rule.age)
                    and area in (rule.areas or [area])
                ):
                    self.numbers[fish, area] += (
                        rule.fish * rule.survival / len(rule.areas or self.areas) / len(self.offsets)
                    )


def scalar_years(start, replicate, regulation):
    """Years 0 onward, from the draws that the engine gave one of its replicates."""
    study, draws = start.study, start.model.draws
    years = range(1 - study.projection.burn_in_years, study.projection.years + 1)

    def value(parameter):
        values = draws(parameter)
        return float(values[replicate if len(values) > 1 else 0])

    model, results = Reference(study, value), []
    for year, strengths in zip(years, year_class_strengths(study.fishery, draws, years), strict=True):
        luck = strengths[:, replicate if strengths.shape[1] > 1 else 0]
        out = model.year(regulation if year > 0 else study.regulation("current"), year, luck)
        out |= {("spr", name): out["eggs_per_recruit", name] / model.phi0[name] for name in model.stocks}
        results += [out] * (year >= 0)
    return results
