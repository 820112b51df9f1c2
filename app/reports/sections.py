"""The parts of a report that tell what the regulations would do."""

import math
from dataclasses import dataclass

from app.charts import findings, run_tables, runs
from app.charts import options as words
from app.charts.findings import WHOLE, Scope
from app.charts.lead import lead_sentence, lead_species
from app.charts.numbers import odds
from app.charts.units import Units
from app.reports.document import Block, Chart, Grid, Heading, Paragraph, Points
from app.reports.spreadsheets import Table
from engine.decision import Ranking, Results
from engine.decision.agenda import Agenda
from engine.study import CURRENT, METRICS, Objective, Study
from engine.study.booklet import listed

ABREAST = 5  # Regulations beside `current` in one table.
MOST_DRAWN, MOST_PANELS = 9, 12


@dataclass(frozen=True)
class Subject:
    """The study and the results hold the agenda's options, by the same names."""

    study: Study
    results: Results
    agenda: Agenda
    units: Units

    @property
    def alternatives(self) -> list[str]:
        return [option.name for option in self.agenda.options[1:]]


def best_by_the_study(subject: Subject) -> list[Block]:
    """Which regulation the study's own weights favour."""
    if not subject.alternatives:
        return []
    ranking = Ranking(subject.results, subject.agenda.objectives)
    best, second = ranking.standings[:2]
    firsts = [f"“{one.regulation}”" for one in ranking.standings if one.rank == 1]
    weights = listed(
        [
            f"{one.name} ({f'weight {one.weight:g}' if one.weight else 'no weight'})"
            for one in subject.agenda.objectives
        ]
    )
    sentence = f"{listed(firsts)} {'tie for' if firsts[1:] else 'ranks'} first on the study's objectives."
    if best.broken:
        sentence = f"No regulation meets every limit. {listed(firsts)} would come nearest."
    elif second.broken:
        sentence = f"Only {firsts[0]} meets every limit of the study's objectives."
    elif not firsts[1:]:
        chance = ranking.chance(best.regulation, second.regulation)
        sentence += f" It beats the runner-up, “{second.regulation}”, {odds(round(chance.wins, 9))}."
    caution = f"The objectives are {weights}. Other weights may favour another regulation."
    return [Paragraph(sentence, "lead"), Paragraph(caution, "note")]


def regulations(subject: Subject) -> list[Block]:
    options = subject.agenda.options
    rows = [[one.name, "\n".join(words.own_rules(one, options))] for one in options]
    shared = words.shared_rules(options)
    note = f"In every regulation: {'. '.join(shared)}." if shared else ""
    return [
        Heading("The regulations"),
        Grid("As the booklet would print them", Table(["Name", "Rules"], rows), note),
    ]


def what_would_happen(subject: Subject, cautions: list[str]) -> list[Block]:
    study, results = subject.study, subject.results
    sentences = [lead_sentence(study, results, name) for name in subject.alternatives or [CURRENT]]
    blocks: list[Block] = [Heading("Findings"), Points(sentences)]
    if cautions:
        blocks += [Paragraph("Keep in mind:"), Points(cautions)]
    blocks += [_on_objective(subject, at) for at in range(len(subject.agenda.objectives))]
    starts = range(0, max(len(subject.alternatives), 1), ABREAST)
    return [*blocks, *(_scorecard(subject, subject.alternatives[at : at + ABREAST]) for at in starts)]


def decision_tables(subject: Subject) -> list[Block]:
    about = (
        "Each column is one hypothesis about the fishery, and “Expected” is their weighted mean. "
        "The best value of a column is bold. ± is the simulation's own standard error."
    )
    if len(subject.study.hypotheses) == 1:
        about = (
            "The study has one hypothesis. The best value is bold. ± is the simulation's own standard error."
        )
    blocks: list[Block] = [Heading("Decision table"), Paragraph(about)]
    study, results = subject.study, subject.results
    for objective in subject.agenda.objectives:
        judged = study.model_copy(update={"objectives": [objective, *study.objectives]})
        several = objective.every_population and len(study.fishery.populations) > 1
        grid = run_tables.decision_grid(
            judged, results, objective.metric, scope=_scope(objective), units=subject.units
        )
        title = _titled(
            objective.metric, _scope(objective).name or "all populations" * several, subject.units
        )
        blocks.append(_grid(title, grid))
    risks = run_tables.risk_grid(study, results)
    note = f"The share of years with spawning potential under {study.projection.spr_threshold:.0%}."
    return [*blocks, _grid("Risk of overfishing, for each population", risks, note)]


def charts(subject: Subject) -> list[Block]:
    study, results, units = subject.study, subject.results, subject.units
    colours = dict(list(words.colours(subject.agenda).items())[:MOST_DRAWN])
    stocks = [Scope("population", name) for name in study.fishery.population_names][:MOST_PANELS]
    across = min(len(stocks), 3)
    ranges = " Shading holds 8 of 10 futures." * (len(colours) <= runs.MOST_BANDS)
    note = f"The mean of all futures. Year 0 is the last under the current rules.{ranges}"
    lead = _lead_stock(subject)
    adults = runs.fan_chart(results, colours, "adults", scopes=stocks, across=across, units=units)
    blocks: list[Block] = [
        Heading("Charts"),
        Chart("Adults", adults, note, 1.2 + 1.6 * math.ceil(len(stocks) / across)),
        Chart(
            "Angler satisfaction", runs.fan_chart(results, colours, "satisfaction", units=units), note, 2.7
        ),
        Chart(
            f"Adults{f' ({lead.name})' * bool(lead.name)} against angler satisfaction",
            runs.trade_off_chart(results, colours, scope=lead, units=units),
            "Up and to the right is better. Whiskers hold 8 of 10 futures.",
        ),
        Chart(
            "Fish that people kill",
            runs.deaths_chart(results, colours),
            "In a mean year.",
            1.8 + 0.3 * len(colours),
        ),
    ]
    if len(results.regulations) > MOST_DRAWN or len(study.fishery.populations) > MOST_PANELS:
        cut = f"Charts show only the first {MOST_DRAWN} regulations and {MOST_PANELS} populations."
        blocks.insert(1, Paragraph(cut, "note"))
    return blocks


def _lead_stock(subject: Subject) -> Scope:
    """The population whose adults are an objective, or else the one that the findings lead with."""
    study, results = subject.study, subject.results
    stocks = study.fishery.populations
    named = [one.population for one in subject.agenda.objectives if one.metric == "adults" and one.population]
    species = lead_species(study, results, results.regulations[-1])
    own = [one.name for one in stocks if one.species == species]
    if not named and len(own) == len(stocks):
        return WHOLE
    return Scope("population", [*named, *own][0])


def _on_objective(subject: Subject, at: int) -> Grid:
    objective, options = subject.agenda.objectives[at], subject.agenda.options
    told = [
        words.told(objective, one.consequences[at], options[0].consequences[at], subject.units)
        for one in options
    ]
    rows = [
        [option.name, one.amount, one.difference, one.chances]
        for option, one in zip(options, told, strict=True)
    ]
    ranged = " “Likely” holds 8 of 10 futures." * METRICS[objective.metric].yearly
    return Grid(
        objective.name,
        Table(["Regulation", "Expected", "Change", "How sure"], rows),
        words.meaning(objective) + ranged,
    )


def _scorecard(subject: Subject, names: list[str]) -> Grid:
    cards = [
        findings.scorecard(subject.study, subject.results, name, units=subject.units)
        for name in (CURRENT, *names)
    ]
    rows = [
        [
            f"{now.label} ({now.unit})" if now.unit else now.label,
            now.value,
            *(f"{one.value}\n{one.change}" for one in others),
        ]
        for now, *others in zip(*cards, strict=True)
    ]
    note = f"Means over {subject.results.years} years, each above its change from the current regulation."
    return Grid("Other measures", Table(["Measure", CURRENT, *names], rows), note)


def _grid(title: str, grid: run_tables.Grid, note: str = "") -> Grid:
    rows = [
        [name, *(f"{cell.value} {cell.error}".strip() for cell in cells)] for name, cells in grid.rows.items()
    ]
    best = frozenset(
        (row, column)
        for row, cells in enumerate(grid.rows.values())
        for column, cell in enumerate(cells, start=1)
        if cell.best
    )
    return Grid(title, Table(["Regulation", *grid.columns], rows), note, best)


def _scope(objective: Objective) -> Scope:
    """The table's title names it, since an objective may be narrower still."""
    named = [
        Scope(split, name)
        for split in ("population", "area", "angler")
        if (name := getattr(objective, split))
    ]
    return named[0] if named else WHOLE


def _titled(metric: str, whose: str, units: Units) -> str:
    unit = findings.unit_of(metric, units)
    return ", ".join(filter(None, [METRICS[metric].label, whose])) + (f" ({unit})" if unit else "")
