"""Yield and spawning potential per recruit."""

import numpy as np

from app.charts.decision.parts import Chart, Table, Told, View
from app.charts.numbers import MISSING, number, percent
from app.charts.theme import ACCENT, MUTED, PALETTE, band, figure, plain
from app.charts.units import quantity, shown, titled
from engine.decision.per_recruit import Curve, PerRecruit, Stock

FAMS = (
    "The program FAMS gives other yields: multiply them by the table's factor, exp(M t0), to get "
    "Ricker's. It also counts recruits at age 0 and fishes all year, while here a "
    "recruit is counted at the first modelled age, and a season's fishing follows its natural deaths."
)


def _usual(found: PerRecruit, curve: Curve, factor: float = 1) -> float | None:
    inside = found.usual_hours <= found.hours[-1]
    return round(factor * float(np.interp(found.usual_hours, found.hours, curve.mean)), 9) if inside else None


def tell(found: PerRecruit, view: View) -> Told:
    threshold = percent(found.spr_threshold)
    head = [
        "Population", "Recruits counted at age", titled("Yield per recruit", "kg", view.units),
        "Spawning potential",
        "Hours for the most yield per recruit", f"Hours for {threshold} spawning potential",
        "Factor for FAMS",
    ]  # fmt: skip
    beyond = f"Over {number(found.hours[-1])}"
    rows = [
        [
            one.population,
            str(one.recruit_age),
            number(_usual(found, one.yield_per_recruit_kg, shown("kg", view.units).factor)),
            percent(_usual(found, one.spr)),
            number(one.hours_at_best_yield, 2) if one.hours_at_best_yield
            else beyond if max(one.yield_per_recruit_kg.mean) > 1e-9 else MISSING,
            beyond if one.hours_at_threshold is None else number(one.hours_at_threshold),
            number(one.fams_factor),
        ]
        for one in found.stocks
    ]  # fmt: skip
    notes = [
        "Parameters are at their best estimates and every year is average, so there is no simulation error. "
        "Effort is hours with every day open.",
        FAMS,
    ]
    title = f"At the usual {number(found.usual_hours)} hours a year"
    return Told(_sentence(found, view), [Table(title, head, rows)], notes)


def _sentence(found: PerRecruit, view: View) -> str:
    def spr(stock: Stock) -> float:
        usual = _usual(found, stock.spr)
        return stock.spr.mean[-1] if usual is None else usual

    stock, threshold = min(found.stocks, key=spr), percent(found.spr_threshold)
    hours = min(found.usual_hours, found.hours[-1])
    weight = float(np.interp(hours, found.hours, stock.yield_per_recruit_kg.mean))
    limit = (
        f"That share stays above {threshold} up to {number(found.hours[-1])} hours."
        if stock.hours_at_threshold is None
        else f"That share is {threshold} at {number(stock.hours_at_threshold)} hours."
    )
    return (
        f"Under “{view.options.regulation}” at {number(hours)} hours a year, a recruit of {stock.population} "
        f"yields {quantity(round(weight, 6), 'kg', view.units, 2)} and lays {percent(spr(stock))} of "
        f"the eggs that it would unfished. {limit}"
    )


def draw(found: PerRecruit, view: View) -> list[Chart]:
    line = {"color": MUTED, "dash": "dash", "width": 1}

    def chart(title: str, field: str, unit: str, caption: str) -> Chart:
        factor, traces = shown(unit, view.units).factor, []
        for at, stock in enumerate(found.stocks):
            low, mean, high = (
                np.round(np.array(getattr(getattr(stock, field), side)) * factor, 9).tolist()
                for side in ("low", "mean", "high")
            )
            name, colour = (
                plain(stock.population),
                PALETTE[at % len(PALETTE)] if len(found.stocks) > 1 else ACCENT,
            )
            traces += band(found.hours, low, high, name=name, colour=colour) if low != high else []
            stroke = {"mode": "lines", "line": {"color": colour, "width": 2.5}, "legendgroup": name}
            traces.append({"x": found.hours, "y": mean, "name": name} | stroke)
        y = titled(title, unit, view.units)
        drawn = figure(traces, x="Effort (hours a year)", y=y, showlegend=True, hovermode="x unified")
        if found.usual_hours <= found.hours[-1]:
            drawn.add_vline(found.usual_hours, line=line)
        return Chart(title, drawn.update_yaxes(rangemode="tozero"), caption, 300)

    spr = chart("Spawning potential", "spr", "share", "The level line is the overfishing threshold.")
    key = "The upright line is the usual effort." + " Bands span the hypotheses." * (
        len(view.study.hypotheses) > 1
    )
    spr.figure.add_hline(100 * found.spr_threshold, line=line)
    return [
        chart("Yield per recruit", "yield_per_recruit_kg", "kg", key),
        spr,
        chart("Yield a year", "yield_kg", "kg", "In the long run, when fewer eggs also mean fewer recruits."),
    ]  # fmt: skip
