"""One season's angling for the scalar reference."""

from collections import defaultdict
from itertools import product
from math import exp, expm1, inf, lgamma, log


def between(day, first, last):
    return first is None or (first <= day <= last if first <= last else day >= first or day <= last)


def reaches(rule, species, area):
    return species in (getattr(rule, "species", []) or [species]) and area in (rule.areas or [area])


def bag_share(mean, bag, size):
    """E[min(X, bag)] / E[X], summed term by term."""

    def chance(n):
        if size is None:
            return exp(n * log(mean) - mean - lgamma(n + 1))
        choose = lgamma(n + size) - lgamma(size) - lgamma(n + 1)
        return exp(choose + size * log(size / (size + mean)) + n * log(mean / (size + mean)))

    return sum(min(n, bag) * chance(n) for n in range(1, 600)) / mean if mean else 1


class Season:
    def __init__(self, model, season, rules):
        self.model, self.season, self.rules, self.v = model, season, rules, model.v
        self.anglers = model.fishery.anglers
        self.types = {angler.name: angler for angler in self.anglers.types}
        self.trip = self.v(self.anglers.trip_hours)
        self.opening = dict(model.numbers)
        self.days = {day: model.weight[day] / model.share[season] for day in model.days[season]}
        self.open = {
            area: sum(w * self.open_on(area, day) for day, w in self.days.items()) for area in model.areas
        }
        self.memo = {}

    def of_kind(self, kind, species, area):
        return [rule for rule in self.rules if rule.kind == kind and reaches(rule, species, area)]

    def species(self, name):
        return self.model.stocks[name].species

    def stocks_of(self, species):
        return [name for name in self.model.stocks if self.species(name) == species]

    def once(self, method, *arguments):
        if (method, *arguments) not in self.memo:
            self.memo[method, *arguments] = getattr(self, method)(*arguments)
        return self.memo[method, *arguments]

    def closed_by(self, rule, day):
        inside = between(day, rule.first_day, rule.last_day)
        return rule.share * inside if rule.kind == "closure" else not inside

    def closures(self, area):
        return self.of_kind("closure", None, area) + self.of_kind("open", None, area)

    def open_on(self, area, day):
        return 1 - max((self.closed_by(rule, day) for rule in self.closures(area)), default=0)

    def keep_days(self, species, area):
        releases = self.of_kind("release", species, area)
        days = [day for day in self.days if not any(between(day, r.first_day, r.last_day) for r in releases)]
        return sum(self.days[day] * self.open_on(area, day) for day in days) / self.open[area]

    def legal(self, fish, species, area):
        for rule in [] if self.of_kind("kill", species, area) else self.of_kind("length", species, area):
            slot = self.model.above(fish, rule.min_mm or 0) - self.model.above(fish, rule.max_mm or inf)
            return 1 - slot if rule.protected else slot
        return 1

    def vulnerable(self, species, area):
        classes = [fish for fish in self.model.classes if self.species(fish[0]) == species]
        return sum(self.opening[fish, area] * self.model.vulnerability(fish) for fish in classes)

    def unfished(self, species, area, season):
        return sum(self.model.v0[season, name, area] for name in self.stocks_of(species))

    def base_catchability(self, name, area):
        model, angling = self.model, self.model.stocks[name].angling
        if angling.catchability:
            q = self.v(angling.catchability)
        else:
            there = angling.reference_area
            met = sum(share * self.unfished(self.species(name), there, s) for s, share in model.share.items())
            q = self.v(angling.unfished_catch_per_trip) / (
                self.trip * met * self.v(model.areas[there].catchability_scale)
            )
        for gear in self.of_kind("gear", self.species(name), area):
            q *= gear.catchability_scale
        return q * self.v(model.areas[area].catchability_scale)

    def catchability(self, angler, name, area):
        depletion = self.vulnerable(self.species(name), area) / self.unfished(
            self.species(name), area, self.season
        )
        hyperstable = depletion ** (self.v(self.anglers.hyperstability) - 1)
        return self.base_catchability(name, area) * hyperstable * self.v(self.types[angler].skill)

    def wanted(self, angler, name, area):
        if self.of_kind("kill", self.species(name), area):
            return 1
        release = self.v(self.model.stocks[name].angling.voluntary_release)
        return min((1 - release) * self.v(self.types[angler].harvest_taste), 1)

    def bag_share(self, angler, species, area):
        for bag in [] if self.of_kind("kill", species, area) else self.of_kind("bag", species, area):
            mean = 0
            for fish in self.model.classes:
                own = self.species(fish[0])
                if (
                    reaches(bag, own, area)
                    and self.once("keep_days", own, area)
                    and not self.of_kind("kill", own, area)
                ):
                    rate = self.once("catchability", angler, fish[0], area) * self.model.vulnerability(fish)
                    known = 1 - self.v(self.model.stocks[fish[0]].angling.mistaken_share)
                    keeps = known * self.wanted(angler, fish[0], area) * self.legal(fish, own, area)
                    mean += self.trip * rate * self.opening[fish, area] * keeps
            return bag_share(
                mean, bag.limit, self.anglers.catch_clumping and self.v(self.anglers.catch_clumping)
            )
        return 1

    def fate(self, angler, fish, area):
        """The shares of a caught fish: kept, kept illegally, kept by mistake, dead after release."""
        angling, noncompliance = self.model.stocks[fish[0]].angling, self.v(self.anglers.noncompliance)

        def taken_as(name):
            species, wanted = self.species(name), self.wanted(angler, name, area)
            allowed = self.legal(fish, species, area) * self.once("keep_days", species, area)
            allowed *= self.once("bag_share", angler, species, area)
            return wanted * allowed, wanted * (1 - allowed) * noncompliance

        confused = self.v(angling.mistaken_share)
        kept, illegal = ((1 - confused) * share for share in taken_as(fish[0]))
        mistaken = confused * sum(taken_as(self.stocks_of(angling.mistaken_for)[0])) if confused else 0
        hooking = self.v(angling.hooking_mortality)
        for gear in self.of_kind("gear", self.species(fish[0]), area):
            hooking *= gear.hooking_scale
        return kept, illegal, mistaken, (1 - kept - illegal - mistaken) * hooking

    def rate(self, angler, fish, area):
        return self.once("catchability", angler, fish[0], area) * self.model.vulnerability(fish)

    def trophy(self, fish):
        stock = self.model.stocks[fish[0]]
        return self.model.above(fish, self.v(stock.angling.trophy_mm or 0.8 * stock.growth.linf_mm.value))

    def satisfaction(self, angler, area, present):
        spec, model, quality = self.types[angler], self.model, 0
        keep = self.v(spec.keep_weight)
        if self.anglers.trip_quality == "catch":
            for fish in model.classes:
                worth = keep * self.once("fate", angler, fish, area)[0] + 1 - keep
                worth += self.v(spec.trophy_weight) * self.trophy(fish)
                quality += self.trip * self.rate(angler, fish, area) * present[fish, area] * worth
            return max(0, quality - self.v(spec.quit_below))
        for species in model.fishery.species_names:
            stocks = self.stocks_of(species)
            best = sum(
                self.base_catchability(name, area) * model.v0[self.season, name, area] for name in stocks
            )
            legal = self.keep_days(species, area) * sum(
                self.opening[fish, area] * model.vulnerability(fish) * self.legal(fish, species, area)
                for fish in model.classes
                if fish[0] in stocks
            )
            mix = (keep * legal + (1 - keep) * self.vulnerable(species, area)) / self.unfished(
                species, area, self.season
            )
            quality += self.trip * self.v(spec.skill) * best * mix ** self.v(self.anglers.hyperstability)
        return max(0, quality - self.v(spec.quit_below))

    def wished_hours(self, angler, area):
        model, share = self.model, self.types[angler].share
        usual, least = (
            share * self.v(hours)
            for hours in (model.areas[area].effort_hours, model.areas[area].other_effort_hours)
        )
        last, fixed = model.wished.get((self.season, angler, area), least), self.anglers.effort == "fixed"
        for rule in self.of_kind("effort", None, area):
            if rule.hours is None:
                usual, least = usual * rule.scale, least * rule.scale
            else:
                usual *= rule.hours / sum(
                    self.v(model.areas[other].effort_hours) for other in rule.areas or model.areas
                )
                fixed = True
        g = self.v(self.anglers.response_rate)
        hours = (
            usual
            if fixed
            else max(least, (1 - g) * last + g * usual * self.satisfaction(angler, area, self.opening))
        )
        model.wished[self.season, angler, area] = hours
        return hours * model.share[self.season]

    def hours(self):
        areas, hours = self.model.areas, defaultdict(float)
        for angler, area in product(self.types, areas):
            wished = self.wished_hours(angler, area)
            hours[angler, area] += wished * self.open[area]
            for rule in self.closures(area):
                moving = (
                    wished
                    * rule.displaced
                    * sum(w * self.closed_by(rule, day) for day, w in self.days.items())
                )
                appeal = {to: areas[to].effort_hours.value * self.open[to] for to in areas if to != area}
                for to in appeal:
                    hours[angler, to] += moving * appeal[to] / sum(appeal.values())
        return hours

    def encounters(self, hours):
        """For each class and area: its death rate, and the fish there on an average day."""
        death, present = {}, {}
        for fish, area in self.model.cells:
            rate = sum(
                hours[a, area] * self.rate(a, fish, area) * sum(self.once("fate", a, fish, area))
                for a in self.types
            )
            death[fish, area] = rate
            present[fish, area] = self.opening[fish, area] * (-expm1(-rate) / rate if rate else 1)
        return death, present

    def landings(self, quota, hours):
        present = self.encounters(hours)[1]
        return sum(
            hours[angler, area]
            * self.rate(angler, fish, area)
            * present[fish, area]
            * self.once("fate", angler, fish, area)[0]
            for angler, (fish, area) in product(self.types, self.model.cells)
            if reaches(quota, self.species(fish[0]), area)
        )

    def limit_effort(self, hours):
        served = dict(self.open)
        for rule in sorted(
            (r for r in self.rules if r.kind in ("effort_cap", "quota")), key=lambda r: r.kind
        ):
            inside = rule.areas or list(served)

            def scaled(share, hours=hours, inside=inside):
                return {
                    (angler, area): time * (share if area in inside else 1)
                    for (angler, area), time in hours.items()
                }

            if rule.kind == "effort_cap":
                wished = sum(time for (_, area), time in hours.items() if area in inside)
                share = min(1, rule.hours * self.model.share[self.season] / wished)
            else:
                share, high = 0, 1
                for _ in range(52):
                    middle = (share + high) / 2
                    over = self.model.landed[id(rule)] + self.landings(rule, scaled(middle)) > rule.fish
                    share, high = (share, middle) if over else (middle, high)
                self.model.landed[id(rule)] += self.landings(rule, scaled(share))
            hours = scaled(share)
            served = {area: part * (share if area in inside else 1) for area, part in served.items()}
        return hours, served

    def fish(self, out):
        model = self.model
        hours, served = self.limit_effort(self.hours())
        death, present = self.encounters(hours)
        for angler, area in product(self.types, model.areas):
            out["effort", angler, area] += hours[angler, area]
            access = served[area] if self.anglers.trip_quality == "catch" else 1
            out["satisfaction", angler, area] += (
                model.share[self.season] * access * self.satisfaction(angler, area, present)
            )
            for fish in model.classes:
                growth, length = model.stocks[fish[0]].growth, model.length[fish]
                kept, illegal, mistaken, hooked = self.once("fate", angler, fish, area)
                caught = hours[angler, area] * self.rate(angler, fish, area) * present[fish, area]
                shares = {
                    "catch": 1,
                    "harvest": kept,
                    "yield_kg": kept * self.v(growth.weight_a) * length ** self.v(growth.weight_b) / 1000,
                    "release_deaths": hooked,
                    "illegal_harvest": illegal + mistaken,
                    "mistaken": mistaken,
                    "trophy_catch": self.trophy(fish),
                    "lengths": length,
                }
                for metric, share in shares.items():
                    out[metric, fish[0], area] += caught * share
                    out[metric, angler, area] += caught * share
        for cell in model.cells:
            model.numbers[cell] *= exp(-death[cell])
