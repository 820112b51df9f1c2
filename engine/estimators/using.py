"""Use in fishery: an estimate enters a study by one of the ways that its method declares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from engine.errors import InputError
from engine.estimators.declaration import Method, Transfer, Use
from engine.estimators.registry import find_method
from engine.estimators.result import Estimate, Fit
from engine.study import Study, differences, set_by_hypotheses, set_values

_MOST_NOTES = 20


@dataclass(frozen=True)
class Used:
    """The changed study, and what the user should know before accepting it."""

    study: Study
    notes: list[str]


def find_use(method: Method, name: str | None) -> Use:
    """The way called `name`, or else the method's first."""
    if not method.uses:
        raise InputError(f"{method.title} describes a survey; it sets nothing in a fishery.")
    for use in method.uses:
        if not name or use.name == name:
            return use
    known = ", ".join(use.name for use in method.uses)
    raise InputError(f"{method.name} has no use called {name!r}.", f"Choose one of: {known}.", "use")


def use_in_fishery(
    study: Study,
    estimate: Estimate,
    *,
    source: str,
    use: str | None = None,
    population: str | None = None,
    groups: Sequence[int] = (),
    options: Mapping[str, Any] | None = None,
    override: str = "",
) -> Used:
    """`groups` are positions in `estimate.fits`. `override` is the reason to use an unconverged fit."""
    method = find_method(estimate.method)
    way = find_use(method, use)
    fits = _chosen_fits(estimate, groups, way)
    unsettled = [fit.convergence.verdict for fit in fits if fit.convergence and not fit.convergence.converged]
    if unsettled and not override.strip():
        mend = "Fit it again, or give your reason for using it anyway; the study will record that reason."
        raise InputError(f"This fit did not converge. {unsettled[0]}", mend, "override")
    if unsettled:
        source = f"{source} The fit did not converge, and was used anyway: {override.strip()}"
    transfer = Transfer(study, _chosen_population(study, population, way), estimate, fits, source)
    changed = way.apply(transfer, way.options.read(options or {}))
    if unsettled:  # A note stands beside every result, where a parameter's source might go unread.
        note = f"“{method.title}” did not converge, and was used anyway: {override.strip()}"
        if note not in changed.notes and len(changed.notes) < _MOST_NOTES:
            changed = set_values(changed, {"notes": [*changed.notes, note]})
    return Used(changed, [*transfer.notes, *_other_species(transfer, way), *_masked(study, changed)])


def _chosen_fits(estimate: Estimate, groups: Sequence[int], way: Use) -> list[Fit]:
    count = len(estimate.fits)
    if not groups and count > 1:
        raise InputError(f"This estimate has {count} groups.", "Choose which to use.", "groups")
    if not all(0 <= group < count for group in groups):
        raise InputError("There is no such group.", f"This estimate has {count}.", "groups")
    fits = [estimate.fits[group] for group in dict.fromkeys(groups or [0])]
    if len(fits) > 1 and not way.several_groups:
        raise InputError(
            f"“{way.title}” takes one group.", "Choose one, or estimate again without groups.", "groups"
        )
    if all(fit.failure for fit in fits):
        raise InputError(f"That group has no estimate. {fits[0].failure}", field="groups")
    return fits


def _chosen_population(study: Study, name: str | None, way: Use) -> str:
    names = study.fishery.population_names
    if name in names or (not name and (len(names) == 1 or not way.needs_population)):
        return name or names[0]
    cause = (
        f"The fishery has no population called {name!r}." if name else "The fishery has several populations."
    )
    raise InputError(cause, f"Choose one of: {', '.join(names)}.", "population")


def groups_like(estimate: Estimate, group: int) -> list[int]:
    """The groups that differ from this one only in their site, or their date within its year."""

    def kind(fit: Fit) -> dict[str, Any]:
        return fit.group | {"site": None, "date": str(fit.group.get("date"))[:4]}

    wanted = kind(estimate.fits[group])
    return [place for place, fit in enumerate(estimate.fits) if kind(fit) == wanted and not fit.failure]


def likely_population(study: Study, fit: Fit) -> str | None:
    """The one population that this fit could be of, if there is just one."""
    stocks, species = study.fishery.populations, str(fit.group.get("species"))
    alike = (
        stocks if len(stocks) == 1 else [stock for stock in stocks if same_species(species, stock.species)]
    )
    return alike[0].name if len(alike) == 1 else None


def same_species(surveyed: str, modelled: str) -> bool:
    """Whether one name's words are all in the other, as "bull" and "Bull trout" are."""
    first, second = (set(name.casefold().replace("-", " ").split()) for name in (surveyed, modelled))
    return first <= second or second <= first


def _other_species(transfer: Transfer, way: Use) -> list[str]:
    surveyed = transfer.fit.group.get("species")
    stock = transfer.study.fishery.populations[
        transfer.study.fishery.population_names.index(transfer.population)
    ]
    if way.needs_population and surveyed and not same_species(str(surveyed), stock.species):
        return [f"The estimate is of {surveyed}, and this population is of {stock.species}."]
    return []


def _masked(before: Study, after: Study) -> list[str]:
    """A value that a hypothesis replaces is changed in vain."""
    replaced = set_by_hypotheses(before).items()
    notes = [
        f"{change.label} is replaced under {', '.join(names)}, where this change has no effect."
        for change in differences(before, after)
        for path, names in replaced
        if f"{change.path}.".startswith(f"{path}.")
    ]
    return list(dict.fromkeys(notes))
