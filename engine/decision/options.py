"""What a user tells a tool. Forms, the API and the command line all read these declarations."""

from typing import Any

from engine.errors import InputError
from engine.projection import Scopes
from engine.study import CURRENT, METRICS, Objective, Study
from engine.study.fields import Name, Part, extras, setting
from engine.study.metrics import METRIC_INDEX
from engine.study.reading import suggest


class Options(Part):
    def check(self, study: Study) -> None:
        """Refuses a name that the study does not have. A tool adds whatever else it can tell at once."""
        for field, known in self.choices(study).items():
            value = getattr(self, field)
            for name in value if isinstance(value, list) else [value]:
                if name is not None and name not in known:
                    raise InputError(f"There is no “{name}” to choose.", suggest(name, known), field)

    @classmethod
    def choices(cls, study: Study) -> dict[str, dict[str, str]]:
        """For each field that holds names from the study, those names with their labels."""
        fishery = study.fishery
        names = {
            "areas": fishery.area_names,
            "populations": fishery.population_names,
            "species": fishery.species_names,
            "anglers": fishery.angler_names,
            "regulations": study.regulation_names,
            "hypothesis": [one.name for one in study.hypotheses],
        }
        kinds = {field: extras(info).get("names", field) for field, info in cls.model_fields.items()}
        return {field: {name: name for name in names[kind]} for field, kind in kinds.items() if kind in names}


def replicates_setting(default: int = 200) -> Any:
    return setting(
        "Replicates", "Simulated futures for each case. More make the errors smaller.", default,
        ge=1, le=2000, expert=True,
    )  # fmt: skip


class FromRegulation(Options):
    regulation: Name = setting("Regulation", default=CURRENT, names="regulations")


def measure(
    study: Study,
    metric: str,
    population: str | None = None,
    area: str | None = None,
    angler: str | None = None,
) -> Objective:
    """A metric to watch, named in words. Risks and SPR with no population named are those of the worst."""
    about, scopes = METRICS[metric], Scopes.of(study.fishery)
    if sum(map(bool, (population, area, angler))) > 1:
        raise InputError("A metric is for one population, area or angler type.", "Keep one.", "metric")
    if not scopes.defined[METRIC_INDEX[metric], scopes.index(population, area, angler)]:
        splits = " or ".join(about.splits)
        raise InputError(f"{about.label} has no value here.", f"Ask for the total, or by {splits}.", "metric")
    worst = about.splits == ("population",) and not population and len(scopes.populations) > 1
    where = "worst population" if worst else population or area or angler
    return Objective(
        name=(f"{about.label} ({where})" if where else about.label)[:120],
        metric=about.name,
        direction="maximize" if about.better == "higher" else "minimize",
        population=population,
        area=area,
        angler=angler,
        every_population=worst,
    )
