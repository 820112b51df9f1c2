"""The engine's sentences, which are metric, in the reader's units."""

import re

from app.charts.units import Units, shown
from engine.estimators.wording import rounded

_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?"
_MEASURE = re.compile(
    r"(?<![\w.])(?!(?<=at )1 mm)"  # "at 1 mm" names a coefficient, and is no length.
    rf"(?P<amount>(?:-?{_NUMBER} to (?:under )?)?-?{_NUMBER}) (?P<unit>mm|g|kg|km)\b"
    r"(?:(?P<rate>(?: (?:a|per|for one more) [a-z ]+| at 1 mm)? \((?:95% interval|at least|give or take) )"
    rf"(?P<spread>-?{_NUMBER}(?: to -?{_NUMBER})?)(?=[,)]))?"
)


def in_units(sentence: str, units: Units) -> str:
    """A sentence with its lengths and weights, and their intervals, in the reader's units."""

    def converted(measure: re.Match[str]) -> str:
        display = shown(measure["unit"], units)
        amount, spread = (
            re.sub(_NUMBER, lambda n: rounded(float(n[0].replace(",", "")) * display.factor), text or "")
            for text in measure.group("amount", "spread")
        )
        return f"{amount} {display.unit}{measure['rate'] or ''}{spread}"

    return sentence if units == "metric" else _MEASURE.sub(converted, sentence)
