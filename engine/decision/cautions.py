"""What a reader must know before trusting a run's numbers."""

from engine.projection.arrays import Array
from engine.study import CURRENT, Study
from engine.study.booklet import listed
from engine.study.rules import Stocking

_WORTH_SAYING = 0.05  # Wide priors put a few replicates of any stock past the edge.
_HARVEST_MISSED = 0.1


def cautions(study: Study, by_hypothesis: list[Study], failing: Array, density: Array) -> list[str]:
    """`failing` is the share of replicates that cannot persist, and `density` the mean of their highest
    effective density, by [hypothesis, population].
    """
    said = []
    stocked = {rule.population for rule in study.regulation(CURRENT).rules if isinstance(rule, Stocking)}
    for at, stock in enumerate(study.fishery.populations):
        shares = {
            h.name: share
            for h, share in zip(study.hypotheses, failing[:, at], strict=True)
            if share >= _WORTH_SAYING
        }
        if shares:
            low, high = (f"{extreme(shares.values()):.0%}" for extreme in (min, max))
            futures = "" if low == "100%" else f" in {low if low == high else f'{low} to {high}'} of futures"
            under = f" under {listed(list(shares))}" if len(shares) < len(study.hypotheses) else ""
            ending = (
                "It depends on stocking."
                if stock.name in stocked
                else "It is declining or gone before any new rule starts."
            )
            said.append(
                f"The population “{stock.name}” cannot persist under the current regulation{futures}{under}: "
                f"its fish lay too few eggs to replace themselves. {ending}"
            )
        for settled, reached in zip(by_hypothesis, density[:, at], strict=True):
            crowding = settled.fishery.populations[at].crowding
            if crowding and crowding.fitted_up_to and reached > crowding.fitted_up_to:
                said.append(
                    f"Juveniles of “{stock.name}” reach an effective density of {reached:,.0f} mm² per m², "
                    f"beyond the {crowding.fitted_up_to:,.0f} to which crowding was fitted."
                )
                break
    if any(settled.fishery.anglers.trip_quality == "chudnow" for settled in by_hypothesis):
        said.append(
            "In this study closures and smaller bags cost anglers no satisfaction, which flatters a closure. "
            "To count those costs, set the fishery's “Quality of a trip” to “catch”."
        )
    return said


def bag_cautions(study: Study, missed_harvest: list[Array]) -> list[str]:
    """`missed_harvest` is by regulation and population, as in `Spread`."""
    shares = zip(study.regulation_names, (float(own.max()) for own in missed_harvest), strict=True)
    missed = {name: share for name, share in shares if share >= _HARVEST_MISSED}
    if not missed:
        return []
    return [
        f"Under {listed([f'“{name}”' for name in missed])}, one season takes much of the legal stock. "
        "The model fills bags at the opening day's catch rate, so anglers keep fish up to "
        f"{max(missed.values()):.0%} faster than it shows, and the stock looks safer than it is. "
        "Split the fishing into shorter seasons in the fishery."
    ]
