"""Which columns could stand for which concept, from their headers and their values together."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

import numpy as np

from app.intake import cells, dates, headers, numbers, species, units
from app.intake.headers import EXACT, LOOSE, NEARLY, Sense
from app.intake.spreads import Spread, find_spreads
from app.intake.table import Column, Table
from app.intake.vocabulary import load, meaning, squash, tokens, words

_PIT_TAG = re.compile(r"[0-9A-F]{3}\.[0-9A-F]{10}|\d{3}[._]?\d{12}|A\d\d-\d{4}-\d+")
_LONGEST_FISH_M = 5


def _is_measure(text: str) -> bool:
    return numbers.is_number(text) or numbers.midpoint(text) is not None


def _is_flag(text: str) -> bool:
    return any(cells.flag(text, role) is not None for role in ("recaptured", "marked"))


_CELL_TESTS: dict[str, Callable[[str], object]] = {
    "numbers": _is_measure,
    "sizes": numbers.is_number,
    "words": lambda text: not numbers.is_plain(text),
    "species": lambda text: not numbers.is_plain(text),
    "dates": dates.is_date,
    "years": lambda text: 1800 < (cells.year(text) or 0) < 2200,
    "months": cells.month,
    "days": lambda text: 1 <= (cells.year(text) or 0) <= 31,
    "clocks": lambda text: cells.clock_hours(text) is not None,
    "durations": lambda text: numbers.is_number(text) or cells.duration_hours(text) is not None,
    "orders": lambda text: cells.order(text) is not None,
    "ages": lambda text: cells.age(text) is not None,
    "flags": lambda text: cells.flag(text, "complete") is not None,
    "maturities": lambda text: cells.flag(text, "mature") is not None,
    "numbers or flags": lambda text: numbers.is_number(text) or _is_flag(text),
    "fates": lambda text: meaning("fate", text),
    "directions": lambda text: meaning("direction", text),
    "histories": cells.is_history,
}

# Concepts that show in a column's values, whatever its header.
_TELLING_VALUES: dict[str, Callable[[str], object]] = {
    "species": lambda text: species.by_name(text) or (len(text) > 2 and species.is_species(text)),
    "date": lambda text: not text.isdecimal() and dates.is_date(text, serials=False),
    "pass": lambda text: (
        re.match(r"(?i)(pass|run|passage|durchgang)\b|(mark|recap)", text) and cells.order(text)
    ),
    "sex": lambda text: len(text) > 3 and meaning("sex", text),
    "tag": _PIT_TAG.fullmatch,
    "direction": lambda text: text.lower() in ("upstream", "downstream"),
}


@dataclass(frozen=True)
class Candidate:
    column: Column
    sense: Sense

    @property
    def header(self) -> str:
        return self.column.header


def typical(column: Column) -> float:
    """About the median of a column's numbers; NaN if it has none."""
    values = [typed.value for text in column.sample.elements() if (typed := numbers.parse(text))]
    return median(values) if values else np.nan


def in_classes(lengths: Column | None) -> bool:
    """Whether there are no lengths, or they are ranges, or step evenly down the table as classes do."""
    if lengths is None:
        return True
    values = lengths.map(lambda text: (numbers.midpoint(text) or numbers.parse(text) or (np.nan,))[0], float)
    if lengths.share(numbers.midpoint) > 0.5:
        return True
    steps = np.diff(values[~np.isnan(values)]).round(6)
    return bool(len(steps)) and np.median(steps) > 0 and bool(np.mean(steps == np.median(steps)) >= 0.6)


class Clues:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.spreads = find_spreads(table)
        self.european = headers.is_european(list(table.columns))
        self.found: dict[str, list[Candidate]] = {}
        for header, column in table.columns.items():
            for concept, sense in headers.senses(header).items():
                if _fits(concept, sense, column):
                    self.found.setdefault(concept, []).append(Candidate(column, sense))
        self._read_symbols()
        self._read_values()
        self._sort_out_lengths()
        self._find_site_columns()
        for concept, candidates in self.found.items():
            candidates.sort(key=_preference)
            if concept in ("length", "weight"):
                _fullest_first(candidates)

    def candidates(self, concept: str, closeness: int = LOOSE) -> list[Candidate]:
        return [found for found in self.found.get(concept, []) if found.sense.closeness >= closeness]

    def first(self, *concepts: str, closeness: int = LOOSE) -> Column | None:
        """The best column that holds something, for the first of these concepts that has one."""
        columns = (found.column for concept in concepts for found in self.candidates(concept, closeness))
        return next((column for column in columns if column.sample), None)

    def has(self, *concepts: str, closeness: int = LOOSE) -> bool:
        return self.first(*concepts, closeness=closeness) is not None

    def _read_symbols(self) -> None:
        """The textbooks' letters for mark and recapture, in which case matters."""
        for symbols in load("words")["mark_symbols"]:
            if all(symbol in self.table.columns for symbol in symbols.values()):
                for concept, symbol in symbols.items():
                    self.found.setdefault(concept, []).append(
                        Candidate(self.table.columns[symbol], Sense(EXACT))
                    )
                return

    def _read_values(self) -> None:
        named = {
            found.header
            for concept, all_ in self.found.items()
            if concept not in ("method", "clock")
            for found in all_
        }
        for concept, test in _TELLING_VALUES.items():
            for header, column in self.table.columns.items() if not self.has(concept) else ():
                vetoes = {word.strip() for word in load("headers")[concept].get("unless", "").split(",")}
                if header not in named and vetoes.isdisjoint(tokens(header)) and column.share(test) >= 0.6:
                    self.found.setdefault(concept, []).append(Candidate(column, Sense(LOOSE, 100)))

    def _sort_out_lengths(self) -> None:
        """A "length" may be a reach's, and "long" a longitude."""
        for found in list(self.found.get("length", [])):
            unit = headers.unit_of(found.header, "m")
            metres = units.convert(np.array(typical(found.column)), unit, "m") if unit else 0
            is_longitude = headers.names(found.header, "x") and self.has("y")
            if (
                is_longitude
                or self._is_of_reach(found, unit)
                or (unit in ("m", "km", "ft", "mi", "yd") and metres > _LONGEST_FISH_M)
            ):
                self.found["length"].remove(found)
                if not is_longitude:
                    self.found.setdefault("reach_length", []).append(
                        Candidate(found.column, Sense(NEARLY, 50))
                    )

    def _is_of_reach(self, found: Candidate, unit: str | None) -> bool:
        """A bare "length" is the reach's beside a width, or beside catches if one holds for a whole site."""
        if unit or squash(found.header) not in words("bare_length") or self.has("weight"):
            return False
        if self.has("width") and not self.has("species", "age", "sex", "tag", "pass", "count"):
            return True
        if "pass" in self.spreads:
            return len(self.table) == 1 or not in_classes(found.column)
        site = self.first("site", "stream")
        if site is None or not self.has("pass") or not self.has("catch", "count"):
            return False
        return len(set(zip(site.codes, found.column.codes, strict=True))) == len(site.texts) < len(self.table)

    def _find_site_columns(self) -> None:
        """A row for each year, pass or species, with numbers under names like places."""
        label = self.first("year", "date", "pass", "species")
        if label is None or self.spreads or len(label.texts) < len(self.table):
            return
        named = {f.header for found in self.found.values() for f in found if f.sense.closeness >= NEARLY}
        others = [column for column in self.table.columns.values() if column is not label]
        others = [c for c in others if not cells.is_total(c.header) and c.share(numbers.is_number) > 0.6]
        names = [column.header for column in others]
        like_places = (
            any(map(cells.is_total, self.table.columns))
            or any({"site", "stream"} & set(headers.senses(name)) for name in names)
            or (len(names) > 2 and all(name.istitle() and not name[-1].isdigit() for name in names))
        )
        if len(names) > 1 and like_places and named.isdisjoint(names) and not self.has("index"):
            self.spreads["site"] = Spread(
                "site", {column.header: {"site": column.header} for column in others}
            )
            for concept in ("site", "stream"):
                self.found.pop(concept, None)


def _fits(concept: str, sense: Sense, column: Column) -> bool:
    holds = load("headers")[concept].get("holds")
    if concept in ("site", "stream") and re.search(r"[(\[]", column.header):
        return units.unit_in_header(column.header, "length") is None
    if holds is None or not column.sample:
        return holds is None or sense.closeness == EXACT
    foremost = sense.closeness == EXACT and sense.rank < 2
    if foremost and holds in ("species", "histories", "maturities"):
        return holds != "histories" or column.share(_CELL_TESTS[holds]) > 0.6
    if holds == "histories" and not column.share(lambda text: "0" in text):
        return False
    if foremost and holds == "years":
        return column.share(lambda text: cells.year(text) is not None or cells.is_total(text)) >= 0.5
    has_unit = headers.unit_of(column.header, "m2" if concept == "area" else "m")
    if holds == "sizes" and not has_unit and not typical(column) >= 10:  # "Area 3" is a place.
        return False
    if holds == "identifiers":  # A column of yes and no says only whether a fish had a tag.
        return len(column.sample) > 3 or any(cells.flag(text) is None for text in column.sample)
    if concept == "count" and sense.rank > 0 and counts_up(column):
        return False
    test = _CELL_TESTS[holds]
    if holds == "dates" and sense.closeness == EXACT and sense.rank == 0:
        return (
            column.share(lambda text: test(text) or dates.is_year(text) or not numbers.is_plain(text)) >= 0.5
        )
    return column.share(lambda text: test(text) or cells.is_total(text)) >= 0.5 and column.share(test) > 0


def counts_up(column: Column) -> bool:
    """Such a column numbers the fish, and does not count them."""
    if not words("never_numbering").isdisjoint(tokens(column.header)):
        return False
    values = column.take(np.arange(min(200, len(column.codes)))).map(numbers.bare_value, float)
    values = values[~np.isnan(values)]
    steps = np.diff(values)
    onward = (steps == 1) | ((steps < 0) & (values[1:] == 1))  # Numbering may start again at each site.
    if squash(column.header) in words("number_or_count"):
        onward |= steps > 0
    return len(steps) > 1 and bool(np.mean(onward) >= 0.8)


def _preference(found: Candidate) -> tuple[object, ...]:
    coarse = headers.unit_of(found.header, "mm") not in (None, "mm") or headers.unit_of(
        found.header, "g"
    ) not in (None, "g")
    return (not found.column.sample, -found.sense.closeness, found.sense.rank, coarse)


def _fullest_first(candidates: list[Candidate]) -> None:
    """Of several lengths or weights, one that far more fish have comes before a better-named one."""
    if candidates:
        rivals = [
            found
            for found in candidates
            if found.sense.closeness >= min(NEARLY, candidates[0].sense.closeness)
        ]
        most = max(found.column.filled.sum() for found in rivals)
        candidates.sort(key=lambda found: found not in rivals or found.column.filled.sum() < 0.8 * most)
