"""Which column fills which role."""

from dataclasses import dataclass, field

import numpy as np

from app.intake import dates, headers, numbers, species
from app.intake.clues import Clues, in_classes
from app.intake.findings import Findings, listing
from app.intake.frequencies import frequency_column
from app.intake.headers import LOOSE, NEARLY
from app.intake.kinds import Kind, Role
from app.intake.recognise import occasion_spread
from app.intake.spreads import Spread, chosen_spread
from app.intake.sums import add_sum, hours_and_minutes, pounds_and_ounces
from app.intake.table import Column, Table
from app.intake.vocabulary import squash, words

# The wide layouts that each kind can have, in order of preference.
_AXES = {
    "fish": ("pass", "age", "species", "year"),
    "passes": ("pass", "species"),
    "creel": ("species",),
    "catch_effort": ("species",),
    "counts": ("year", "species", "date"),
    "histories": ("occasion",),
    "cohorts": ("year_class",),
    "trap": ("direction", "species"),
}
_WORTH_SAYING = (
    "site",
    "date",
    "time",
    "length_mm",
    "weight_g",
    "age",
    "count",
    "catch",
    "hours",
    "stock",
    "recruits",
)


@dataclass
class Plan:
    """`columns` holds the header for each role. A role that a wide layout fills is not in it."""

    kind: Kind
    columns: dict[str, str] = field(default_factory=dict)
    spread: Spread | None = None
    refused: set[str] = field(default_factory=set)  # roles that the user left empty

    def fills(self, role: str) -> bool:
        in_spread = self.spread is not None and (
            role == self.kind.amount or any(role in keys for keys in self.spread.keys.values())
        )
        return role in self.columns or in_spread


def plan_columns(kind: Kind, clues: Clues, findings: Findings) -> Plan:
    plan = Plan(kind)
    _follow_user(plan, clues.table, findings)
    if kind.amount not in {*plan.columns, *plan.refused} and plan.spread is None:
        plan.spread = _spread(kind, clues)
    if kind.name == "marks" and not clues.has("recaptured") and "pass" in clues.spreads:
        three = zip(("marked", "caught", "recaptured"), clues.spreads["pass"].holding(), strict=False)
        plan.columns = dict(three) | plan.columns
    if kind.name == "angler_counts" and not (plan.fills("count") or clues.has(*kind.roles["count"].concepts)):
        places = [header for header in clues.table.columns if squash(header) in words("angler_places")]
        plan.columns |= {"count": add_sum(clues.table, places, findings)} if places else {}
    # Parts of a date go first: "Day" and "Tag" mean something else only where no month stands beside them.
    parts = ("month", "day") if clues.has("month") and clues.has("year") and clues.has("day") else ()
    for role in sorted(kind.roles.values(), key=lambda role: role.name not in parts):
        is_open = not plan.fills(role.name) or (kind.name == "creel" and role.name not in plan.columns)
        if (
            is_open
            and role.name not in plan.refused
            and (role.name in parts or role.name not in ("month", "day"))
        ):
            _recognise(role, plan, clues, findings)
    if "weight_g" in kind.roles and "weight_g" not in plan.refused:
        chosen = any(kind.role(name).name == "weight_g" for name in findings.choices.columns)
        if weight := pounds_and_ounces(clues.table, plan.columns.get("weight_g"), chosen, findings):
            plan.columns["weight_g"] = weight
    recognised_hours = "hours" in plan.columns and "hours" not in findings.choices.columns
    if recognised_hours and (time := hours_and_minutes(clues.table, plan.columns["hours"], findings)):
        plan.columns["hours"] = time
    of_fish = kind.name == "fish" or "history" in plan.columns
    uncounted = of_fish and not plan.fills("count") and "count" not in plan.refused
    if uncounted and is_complete(plan) and (count := frequency_column(plan.columns, clues, findings)):
        plan.columns["count"] = count
    _ask_for_missing(plan, clues, findings)
    return plan


def _follow_user(plan: Plan, table: Table, findings: Findings) -> None:
    for name, text in findings.choices.columns.items():
        role = plan.kind.role(name).name
        if not text:
            plan.refused.add(role)
        elif text in table.columns or not ({",", "+"} & set(text)):
            plan.columns[role] = table.column(text).header
        elif "," in text and role == plan.kind.amount and plan.kind.name in _AXES:
            names = [table.column(part.strip()).header for part in text.split(",")]
            axes = _AXES[plan.kind.name]
            by_name = plan.kind.name in ("counts", "fish") and not any(map(str.isdecimal, "".join(names)))
            others = "species" if any(species.is_species(name) for name in names) else "site"
            plan.spread = chosen_spread(
                names, (others if plan.kind.name == "counts" else "species") if by_name else axes[0]
            )
        else:
            plan.columns[role] = add_sum(table, [part.strip() for part in text.split("+")], findings)
    for name, value in findings.choices.constants.items():
        role, header = plan.kind.role(name).name, f"always {value}"
        table.columns[header] = Column.constant(header, value, len(table))
        plan.columns[role] = header


def _has_classes(clues: Clues) -> bool:
    """Beside a column for each year, lengths need only rise: empty classes are often left out."""
    lengths = clues.first("length")
    if lengths is None or in_classes(lengths):
        return True
    values = lengths.map(numbers.bare_value, float)
    return "year" in clues.spreads and bool((np.diff(values[~np.isnan(values)]) > 0).all())


def _spread(kind: Kind, clues: Clues) -> Spread | None:
    spreads = dict(clues.spreads)
    if kind.name == "histories":
        return None if clues.has("history") else occasion_spread(clues)
    if "occasion" in spreads and kind.name == "passes" and not clues.has("catch", "count"):
        spreads.setdefault("pass", spreads["occasion"].along("pass"))
    if "year" in spreads:
        spreads["year_class"] = spreads["year"].along("year_class")
    if kind.name == "fish" and (clues.has("weight", "tag") or not _has_classes(clues)):
        return None
    if "site" in spreads and kind.name in ("counts", "passes"):
        return spreads["site"]
    axes = [axis for axis in _AXES.get(kind.name, ()) if axis in spreads]
    axes = [axis for axis in axes if spreads[axis].holding() or kind.name == "creel"]
    return next(
        (spreads[axis] for axis in axes if axis == "pass" or not clues.has(axis, closeness=NEARLY)), None
    )


def _recognise(role: Role, plan: Plan, clues: Clues, findings: Findings) -> None:
    if role.name == "angler_hours" and headers.names(plan.columns.get("hours", ""), "party_hours", LOOSE):
        return
    taken = {*plan.columns.values(), *(plan.spread.keys if plan.spread else ())}
    elsewhere = {
        found.header
        for other in plan.kind.roles.values()
        if other is not role and other.name != "angler_hours"
        for found in clues.candidates(other.concepts[0], NEARLY)
    }
    # A number of fish multiplies everything, so a vague header is not enough for it.
    closeness = NEARLY if role.name == "count" and plan.kind.name in ("fish", "histories") else LOOSE
    found = [
        (concept, candidate)
        for concept in role.concepts
        for candidate in clues.candidates(concept, closeness)
        if candidate.header not in taken
        and (
            candidate.header not in elsewhere
            or (concept == role.concepts[0] and candidate.sense.closeness >= NEARLY)
        )
    ]
    if role.name == "clock":
        found = [(concept, c) for concept, c in found if c.column.share(dates.clock_seconds) > 0.5]
    found.sort(key=lambda item: (not item[1].column.sample, squash(item[1].header) != squash(role.name)))
    if not found:
        return
    concept, best = found[0]
    plan.columns[role.name] = best.header
    rivals = [
        other.header
        for other_concept, other in found[1:]
        if other_concept == concept
        and other.column.sample
        and other.sense.closeness >= min(NEARLY, best.sense.closeness)
    ]
    options = {header: header for header in (best.header, *rivals)}
    if f"{best.header} (2)" in rivals and role.form in ("amount", "measure", "age"):
        findings.ask(f"map.{role.name}", f'Two columns are both called "{best.header}".', options)
    elif rivals and role.name in _WORTH_SAYING:
        text = f'{role.label} was taken from "{best.header}", not from {listing(rivals)}.'
        findings.assume(f"map.{role.name}", text, options, best.header)


def _missing_roles(plan: Plan) -> list[str]:
    fills = plan.fills
    dated = fills("year") and fills("month") and fills("day")
    otherwise = {
        "date": dated,
        "time": dated,
        "hours": fills("angler_hours") or (fills("start") and fills("stop")),
        "caught": any(map(fills, ("kept", "released", "fate", "unmarked"))),
        "state": fills("history") or fills("tag"),
        "occasion": fills("history"),
    }
    missing = [role for role in plan.kind.required if not fills(role) and not otherwise.get(role)]
    if plan.kind.name == "fish" and not any(
        map(fills, ("length_mm", "weight_g", "age", "eggs", "count", "species", "tag", "pass"))
    ):
        return ["length_mm"]
    return missing if plan.columns or plan.spread or missing else ["site"]


def _ask_for_missing(plan: Plan, clues: Clues, findings: Findings) -> None:
    for name in _missing_roles(plan):
        role = plan.kind.roles[name]
        free = [
            column for header, column in clues.table.columns.items() if header not in plan.columns.values()
        ]
        numeric = role.form in ("amount", "measure", "whole")
        likely = [column for column in free if not numeric or column.share(numbers.is_number) >= 0.5]
        options = {column.header: column.header for column in likely or free or clues.table.columns.values()}
        text = (
            f'A {plan.kind.name} table needs "{name}" ({role.label.lower()}), '
            "and no column was recognised as that."
        )
        findings.ask(f"map.{name}", text, options)


def is_complete(plan: Plan) -> bool:
    return not _missing_roles(plan)
