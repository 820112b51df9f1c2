"""Times fished whose decimals are not tenths of an hour."""

from collections import Counter

from app.intake.findings import Findings
from app.intake.numbers import Typed

_IN_HOURS = {
    "minutes": lambda value: value // 1 + value % 1 / 0.6,
    "days": lambda value: 24 * value,
}


def in_decimal_hours(cells: list[Typed | None], header: str, findings: Findings) -> list[Typed | None]:
    form = _form([cell.value for cell in cells if cell and not cell.after], header, findings)
    if form == "decimal":
        return cells
    return [
        cell._replace(value=round(_IN_HOURS[form](cell.value), 6)) if cell and not cell.after else cell
        for cell in cells
    ]


def _form(values: list[float], header: str, findings: Findings) -> str:
    """Clerks write 1.45 for an hour and three quarters, and a spreadsheet holds 3:00 as 0.125 of a day."""
    if answer := findings.answer("hours-form", (*_IN_HOURS, "decimal")):
        return answer
    if len(values) >= 3 and max(values) < 0.5:
        text = f'No time in "{header}" reaches half an hour, so they may be fractions of a day.'
        return findings.ask("hours-form", text, {"days": "Fractions of a day", "decimal": "Decimal hours"})
    hundredths = Counter(round(100 * (value % 1)) for value in values if value % 1)
    on_quarters = hundredths[15] + hundredths[30] + hundredths[45] >= 3 and {15, 45} & set(hundredths)
    if on_quarters and all(part < 60 and part % 5 == 0 for part in hundredths):
        text = f'No decimal in "{header}" passes .59, so 1.30 may mean an hour and 30 minutes.'
        return findings.ask("hours-form", text, {"minutes": "Hours and minutes", "decimal": "Decimal hours"})
    return "decimal"
