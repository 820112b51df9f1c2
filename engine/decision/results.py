"""The results of a run: every metric for every regulation and hypothesis."""

import json
from dataclasses import dataclass, fields
from io import BytesIO
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.projection import CAUSES_OF_DEATH, Scopes
from engine.projection.arrays import Array
from engine.study import ALL, CURRENT, EXPECTED, METRICS
from engine.study.metrics import METRIC_INDEX, YEARLY_METRICS
from engine.study.reading import suggest


@dataclass(frozen=True)
class Figure:
    """A mean over replicates and years.

    Anything without a value is None, such as an error from one replicate.
    """

    value: float | None
    se: float | None  # Monte Carlo error: how far the value could move with other random numbers.
    q10: float | None  # The range of the replicates' own means.
    q50: float | None
    q90: float | None
    change: float | None  # From `current`, and the error of that paired difference.
    change_se: float | None


@dataclass(frozen=True)
class Series:
    year: Array
    mean: Array
    q10: Array
    q50: Array
    q90: Array


@dataclass(frozen=True, eq=False)
class Results:
    """Arrays begin with [regulation, hypothesis]. The hypotheses end with `expected`, but in `samples`."""

    regulations: list[str]
    hypotheses: list[str]
    weights: list[float]
    scopes: Scopes
    replicates: int
    seed: int
    version: str
    warnings: list[str]
    summary: Array  # [..., metric, scope], as are the next two.
    summary_se: Array
    change_se: Array
    summary_quantiles: Array  # [..., metric, scope, quantile]
    samples: Array  # [..., metric, scope, replicate]: the first replicates' summaries.
    series_mean: Array  # [..., year, yearly metric, scope]
    series_quantiles: Array  # [..., year, yearly metric, scope, quantile]
    deaths_by_cause: Array  # [..., cause, scope], in a mean year.
    lengths: Array  # [..., caught or kept, population, bin], in the last year.
    length_edges_mm: Array

    @property
    def years(self) -> int:
        return int(self.series_mean.shape[2]) - 1

    def _case(self, regulation: str, hypothesis: str) -> tuple[int, int]:
        return _index(regulation, self.regulations, "regulation"), _index(
            hypothesis, [*self.hypotheses, EXPECTED], "hypothesis"
        )

    def _cell(
        self, metric: str, population: str | None, area: str | None, angler: str | None
    ) -> tuple[int, int]:
        cell = _index(metric, list(METRICS), "metric"), self.scopes.index(population, area, angler)
        if not self.scopes.defined[cell]:
            splits = " or ".join(METRICS[metric].splits)
            raise InputError(
                f"{METRICS[metric].label} has no value here.", f"Ask for the total, or by {splits}."
            )
        return cell

    def figure(
        self,
        metric: str,
        regulation: str,
        hypothesis: str = EXPECTED,
        *,
        population: str | None = None,
        area: str | None = None,
        angler: str | None = None,
    ) -> Figure:
        cell = self._cell(metric, population, area, angler)
        at = (*self._case(regulation, hypothesis), *cell)
        change = self.summary[at] - self.summary[(*self._case(CURRENT, hypothesis), *cell)]
        values = [
            self.summary[at],
            self.summary_se[at],
            *self.summary_quantiles[at],
            change,
            self.change_se[at],
        ]
        return Figure(*_plain(np.array(values)))

    def series(
        self,
        metric: str,
        regulation: str,
        hypothesis: str = EXPECTED,
        *,
        population: str | None = None,
        area: str | None = None,
        angler: str | None = None,
    ) -> Series:
        at = (*self._case(regulation, hypothesis), slice(None), *self._cell(metric, population, area, angler))
        if not METRICS[metric].yearly:
            raise InputError(
                f"{METRICS[metric].label} has one value for the whole run.", "Ask for its figure."
            )
        return Series(np.arange(self.years + 1.0), self.series_mean[at], *self.series_quantiles[at].T)

    def deaths(
        self,
        regulation: str,
        hypothesis: str = EXPECTED,
        *,
        population: str | None = None,
        area: str | None = None,
    ) -> dict[str, float]:
        """Fish a year, by the causes of CAUSES_OF_DEATH."""
        dead = self.deaths_by_cause[self._case(regulation, hypothesis)][
            :, self.scopes.index(population, area)
        ]
        return dict(zip(CAUSES_OF_DEATH, dead.tolist(), strict=True))

    def catch_lengths(
        self, regulation: str, hypothesis: str = EXPECTED, *, population: str | None = None
    ) -> tuple[Array, Array]:
        """The fish caught and the fish legally kept in the last year, in the bins of `length_edges_mm`."""
        lengths, scope = self.lengths[self._case(regulation, hypothesis)], self.scopes.index(population)
        caught, kept = lengths[:, scope - 1] if scope else lengths.sum(1)
        return caught, kept

    def to_json(self) -> dict[str, Any]:
        """What `headwater simulate --json` prints."""
        out: dict[str, Any] = {key: [] for key in ("summary", "series", "anglers", "deaths")}
        for at in np.ndindex(self.summary.shape[:2]):
            case = {"regulation": self.regulations[at[0]], "hypothesis": [*self.hypotheses, EXPECTED][at[1]]}
            self._add_rows(out, case, at)
        return out | {
            "warnings": self.warnings,
            "replicates": self.replicates,
            "seed": self.seed,
            "version": self.version,
        }

    def _add_rows(self, out: dict[str, Any], case: dict[str, str], at: tuple[int, ...]) -> None:
        values, errors, deaths = (
            _plain(self.summary[at]),
            _plain(self.summary_se[at]),
            _plain(self.deaths_by_cause[at].T),
        )
        yearly = np.concatenate([self.series_mean[at][..., None], self.series_quantiles[at]], axis=-1)
        lines = _plain(np.moveaxis(yearly, 0, 2))
        for metric, row in METRIC_INDEX.items():
            for column in np.flatnonzero(self.scopes.defined[row]):
                population, area, angler = self.scopes.all[column]
                figure = {"value": values[row][column], "se": errors[row][column]}
                if angler != ALL:
                    out["anglers"].append(case | {"metric": metric, "angler": angler} | figure)
                    continue
                key = case | {"metric": metric, "population": population, "area": area}
                out["summary"].append(key | figure)
                if row < len(YEARLY_METRICS):
                    out["series"] += [
                        {**key, "year": year, "mean": mean, "q10": q10, "q50": q50, "q90": q90}
                        for year, (mean, q10, q50, q90) in enumerate(lines[row][column])
                    ]
        for (population, area, angler), dead in zip(self.scopes.all, deaths, strict=True):
            for cause, fish in zip(CAUSES_OF_DEATH, dead, strict=True) if angler == ALL else ():
                out["deaths"].append(
                    case | {"cause": cause, "population": population, "area": area, "value": fish}
                )

    def to_bytes(self) -> bytes:
        """A NumPy archive that names its own axes, so that no later version can misread them."""
        parts = {field.name: getattr(self, field.name) for field in fields(self)}
        arrays: dict[str, Any] = {
            name: value for name, value in parts.items() if isinstance(value, np.ndarray)
        }
        header = {name: value for name, value in parts.items() if name not in arrays}
        header |= {
            "scopes": [getattr(self.scopes, field.name) for field in fields(self.scopes)],
            "metrics": list(METRICS),
        }
        buffer = BytesIO()
        np.savez(buffer, header=np.frombuffer(json.dumps(header).encode(), dtype=np.uint8), **arrays)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, content: bytes) -> "Results":
        with np.load(BytesIO(content), allow_pickle=False) as archive:
            arrays = dict(archive)
        header = json.loads(arrays.pop("header").tobytes())
        if header.pop("metrics") != list(METRICS):
            raise InputError(
                "These results list other metrics than this Headwater knows.", "Upgrade Headwater."
            )
        *names, full_cross = header.pop("scopes")
        populations, areas, anglers = map(tuple, names)
        return cls(scopes=Scopes(populations, areas, anglers, full_cross), **header, **arrays)


def _index(name: str, names: list[str], what: str) -> int:
    if name not in names:
        raise InputError(f"These results have no {what} “{name}”.", suggest(name, names))
    return names.index(name)


def _plain(values: Array) -> list[Any]:
    return np.where(np.isfinite(values), values.astype(object), None).tolist()  # type: ignore[call-overload]
