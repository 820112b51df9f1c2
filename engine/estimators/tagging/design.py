"""Which parameter serves which interval, stock and area."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from engine.errors import InputError
from engine.estimators.tagging.histories import Histories
from engine.estimators.tagging.likelihood import Rates

_MOST_CELLS = 1_000_000
_MOST_AREAS = 25


class Layout(NamedTuple):
    """Positions of the parameters [interval, stock(, area)], as arrays that a worker can compile against."""

    survival: Any
    detection: Any
    matrix: Any
    stretch: Any  # Each interval's length over the mean length.
    sampled: Any

    def rates(self, phi: Any, p: Any, psi: Any) -> Rates:
        survival = phi[self.survival] ** self.stretch[:, None, None]
        return Rates(survival, psi[self.matrix], p[self.detection] * self.sampled[:, None, None])


@dataclass(frozen=True)
class Design:
    """A model of some histories. `phi`, `p` and `matrices` label the parameters by area and so on."""

    layout: Layout
    phi: list[dict[str, Any]]
    p: list[dict[str, Any]]
    matrices: list[dict[str, Any]]
    areas: int
    gravity: bool

    @classmethod
    def of(
        cls,
        histories: Histories,
        survival: str = "constant",
        detection: str = "constant",
        matrices: str = "constant",
        gravity: bool = False,
    ) -> "Design":
        """Each effect is "constant", or any of time, season, group, stock and area joined by "-and-"."""
        intervals, areas = len(histories.occasions) - 1, len(histories.areas)
        if areas > _MOST_AREAS or len(histories.stocks) * (intervals * areas) ** 2 > _MOST_CELLS:
            raise InputError(
                f"{areas} areas over {intervals + 1} occasions are too many to fit.",
                "Gather the receivers into fewer areas, or choose longer occasions.",
            )
        every = np.ones(intervals, dtype=bool)
        phi_at, phi = _spread(histories, survival, every, named_by=0)
        p_at, p = _spread(histories, detection, histories.sampled[1:], named_by=1)
        matrix_at, labels = _spread(histories, matrices, every, named_by=1)
        years = np.ones(intervals) if histories.interval_years is None else histories.interval_years
        # A survival of its own for each interval needs no stretching, and then reads as it is.
        stretch = np.ones(intervals) if "time" in survival else years / years.mean()
        layout = Layout(phi_at, p_at, matrix_at[..., 0], stretch, histories.sampled[1:].astype(float))
        return cls(layout, phi, p, labels, areas, gravity and areas > 1)

    @property
    def basis(self) -> np.ndarray:
        """[parameter, from, to]: what each parameter of a matrix adds to the logits of movement."""
        cells = np.eye(self.areas**2).reshape(-1, self.areas, self.areas)
        if not self.gravity:  # As in MARK, each move is set against staying.
            return cells[~np.eye(self.areas, dtype=bool).ravel()]
        return gravity_basis(self.areas)

    @property
    def sizes(self) -> tuple[int, int, int]:
        return len(self.phi), len(self.p), len(self.matrices) * len(self.basis)


def gravity_basis(areas: int) -> np.ndarray:
    """The pull g of each area but the first, then the tendency v to stay: logit = g[to] + v [from = to]."""
    pulls = np.broadcast_to(np.eye(areas)[1:, None], (areas - 1, areas, areas))
    return np.concatenate([pulls, np.eye(areas)[None]])


def _spread(
    histories: Histories, effect: str, used: np.ndarray, named_by: int
) -> tuple[np.ndarray, list[dict[str, Any]]]:
    """Positions and labels. An interval is named by its first occasion (0) or its last (1)."""
    shape = (len(used), len(histories.stocks), len(histories.areas))
    interval, stock, area = np.indices(shape)
    factors: dict[str, tuple[str, np.ndarray, Any]] = {
        "time": ("occasion", interval + named_by, histories.occasions),
        "season": ("season", histories.season[interval + 1], [season.name for season in histories.seasons]),
        "group": ("group", stock, histories.stocks),
        "stock": ("stock", stock, histories.stocks),
        "area": ("area", area, histories.areas),
    }
    names = [] if effect == "constant" else effect.split("-and-")
    if "season" in names and not histories.seasons:
        raise InputError("A rate cannot vary by season without seasons.", "Give the seasons.", "seasons")
    if {"group", "stock"} & set(names) and len(histories.stocks) < 2:
        raise InputError(
            "All fish are in one group, so a rate cannot vary by group or stock.",
            "Name the column that tells them apart.",
            "stock_column",
        )
    chosen = [factors[name] for name in names]
    keys = np.stack([np.zeros(shape, dtype=int), *(codes for _, codes, _ in chosen)], axis=-1)
    distinct, found = np.unique(keys[used].reshape(-1, keys.shape[-1]), axis=0, return_inverse=True)
    position = np.zeros(shape, dtype=int)
    position[used] = found.reshape(-1, *shape[1:])
    labels = [
        {title: levels[code] for (title, _, levels), code in zip(chosen, key[1:], strict=True)}
        for key in distinct
    ]
    return position, labels
