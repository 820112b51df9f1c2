"""The engine's sentences, titles and units, which are metric, in the reader's units.

Square and cubic metres are left as they are: the studies that use them give no other form.
"""

import re

from app.charts.units import Shown, Units, shown
from engine.estimators.wording import rounded

_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?"
_PER = r"(?P<per>\b(?:a|per)) (?P<each>km|ha|hectare|mm)\b"
_ONE = {"km": "mile", "ha": "acre", "mm": "inch"}
_MEASURE = re.compile(
    r'"[^"]*"|“[^”]*”|'  # What is quoted is the user's own text.
    r"(?<![\w.])(?!(?<=at )1 mm)"  # "at 1 mm" names a coefficient, and is no length.
    rf"(?P<amount>(?:-?{_NUMBER} to (?:under )?|(?<=between ){_NUMBER} and )?-?{_NUMBER}) "
    rf"(?P<unit>(?:[a-z]+ )?{_PER}|(?:mm|cm|g|kg|km|m|ha)\b(?!/| per cm³))"
    r"(?:(?P<rate>(?: (?:a|per|for one more) [a-z ]+| at 1 mm)? \((?:95% interval|at least|give or take) )"
    rf"(?P<spread>-?{_NUMBER}(?: to -?{_NUMBER})?)(?=[,)]))?"
)


def unit_in(unit: str, units: Units) -> Shown:
    """As `shown`, and for a density too: "kg per ha" becomes "lb per acre"."""
    display = shown(unit, units)
    if display.unit != unit and display.unit.startswith("in "):  # "in a year" would read as something else.
        display = Shown(f"inches{display.unit[2:]}", display.factor)
    density = re.search(_PER, display.unit)
    if units == "metric" or density is None:
        return display
    each = density["each"].replace("hectare", "ha")
    per = "an" if density["per"] == "a" and each != "km" else density["per"]
    words = display.unit.replace(density[0], f"{per} {_ONE[each]}")
    return Shown(words, display.factor / shown(each, units).factor)


def title_in(title: str, units: Units) -> tuple[str, float]:
    """An axis title or a column head such as "Length (mm)", and the factor for the values under it."""
    named = re.fullmatch(r"(.*) \(([^()]+)\)", title)
    if named is None or units == "metric" or named[2] == "share":
        return in_units(title, units), 1
    display = unit_in(named[2], units)
    return in_units(f"{named[1]} ({display.unit})", units), display.factor


def in_units(sentence: str, units: Units) -> str:
    """A sentence with its lengths, weights and densities, and their intervals, in the reader's units."""

    def converted(measure: re.Match[str]) -> str:
        if not measure["amount"]:
            return measure[0]
        display = unit_in(measure["unit"], units)
        amount, spread = (
            re.sub(_NUMBER, lambda n: rounded(float(n[0].replace(",", "")) * display.factor), text or "")
            for text in measure.group("amount", "spread")
        )
        describes = sentence.startswith((" fish", " female"), measure.end())
        unit = {"in": "inch" if describes else "inches"}.get(display.unit, display.unit)
        return f"{amount} {unit}{measure['rate'] or ''}{spread}"

    return sentence if units == "metric" else _MEASURE.sub(converted, sentence)
