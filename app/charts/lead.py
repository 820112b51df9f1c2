"""The plain sentence that the results of a regulation open with."""

from app.charts.findings import amount
from app.charts.numbers import number, percent
from engine.decision import Results
from engine.decision.scoring import unwanted
from engine.study import CURRENT, EXPECTED, Study
from engine.study.booklet import listed


def lead_species(study: Study, results: Results, regulation: str, hypothesis: str = EXPECTED) -> str:
    """The wanted species whose adults change the most."""

    def shift(species: str) -> float:
        now, then = (
            _of_species(study, results, species, "adults", name, hypothesis) for name in (CURRENT, regulation)
        )
        return abs(then / now - 1) if now else 0

    stocks = study.fishery.populations
    return max(
        [one.species for one in stocks if one.name not in unwanted(study)] or [stocks[0].species], key=shift
    )


def lead_sentence(study: Study, results: Results, regulation: str, hypothesis: str = EXPECTED) -> str:
    """What the regulation does to the `lead_species` and to anglers."""
    species = lead_species(study, results, regulation, hypothesis)
    adults, risk = (
        [_of_species(study, results, species, metric, name, hypothesis) for name in (CURRENT, regulation)]
        for metric in ("adults", "p_spr_below")
    )
    opening = f"On average over {results.years} year{'s' * (results.years != 1)}"
    if regulation == CURRENT:
        rate = results.figure("cpue", CURRENT, hypothesis).value
        return (
            f"{opening}, the current rules give {amount('adults', adults[0])} adult {species}, "
            f"a risk of overfishing of {percent(risk[0])}, and a catch of {number(rate, 2)} fish an hour."
        )
    if study.regulation(regulation).rules == study.regulation(CURRENT).rules:
        return f"“{regulation}” has the same rules as today, so it changes nothing."
    pleased = [results.figure("satisfaction", name, hypothesis).value or 0 for name in (CURRENT, regulation)]
    effects = [_adults_words(species, *adults), _risk_words(*risk), _satisfaction_words(*pleased)]
    return f"{opening}, “{regulation}” would {listed(effects)}."


def _of_species(
    study: Study, results: Results, species: str, metric: str, regulation: str, hypothesis: str
) -> float:
    """Its populations' adults add up, and their risks are averaged."""
    stocks = [stock.name for stock in study.fishery.populations if stock.species == species]
    values = [results.figure(metric, regulation, hypothesis, population=stock).value or 0 for stock in stocks]
    return sum(values) / (1 if metric == "adults" else len(values))


def _adults_words(species: str, now: float, then: float) -> str:
    before, after = amount("adults", now), amount("adults", then)
    if after == before or abs(then - now) < 0.005 * now:
        return f"leave adult {species} at about {after}"
    if then > 6 * now:
        return f"take adult {species} from {before} to {after}"
    size = percent(abs(then / now - 1))
    return f"leave {size} {'more' if then > now else 'fewer'} adult {species} ({after} against {before})"


def _risk_words(now: float, then: float) -> str:
    if percent(now) == percent(then):
        return f"keep their risk of overfishing at {percent(then)}"
    return (
        f"{'raise' if then > now else 'cut'} their risk of overfishing from {percent(now)} to {percent(then)}"
    )


def _satisfaction_words(now: float, then: float) -> str:
    if abs(then - now) <= 0.005 * now:
        return "leave angler satisfaction as it is"
    if then > 6 * now:
        return f"raise angler satisfaction from {number(now, 2)} to {number(then, 2)} fish a trip"
    return f"{'raise' if then > now else 'lower'} angler satisfaction by {percent(abs(then / now - 1))}"
