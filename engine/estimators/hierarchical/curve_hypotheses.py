"""A study's hypotheses, split so that each is tried under both recruitment curves."""

from engine.errors import InputError
from engine.estimators.hierarchical.predictive import CURVES
from engine.estimators.wording import first_few
from engine.study import Hypothesis, Population, Study, set_by_hypotheses, set_values

_MOST_HYPOTHESES = 30
_CURVE_FIELDS = ("curve", "compensation_ratio", "unfished_recruits", "most_recruits", "eggs_for_half")


def _curve_of(hypothesis: Hypothesis) -> tuple[str, str | None]:
    """The name that it was split from, and its curve."""
    stem, _, last = hypothesis.name.rpartition(", ")
    curve = next((curve for curve, words in CURVES.items() if words == last), None)
    return (stem, curve) if curve else (hypothesis.name, None)


def without_earlier_curves(study: Study, stocks: list[Population]) -> Study:
    """Take out what an earlier estimate put into the hypotheses, and join those that are then alike."""
    paths = {
        f"fishery.populations.{stock.name}.recruitment.{name}" for stock in stocks for name in _CURVE_FIELDS
    }
    kept: dict[str, list[Hypothesis]] = {}
    for hypothesis in study.hypotheses:
        stem, curve = _curve_of(hypothesis)
        if curve:
            values = {path: value for path, value in hypothesis.values.items() if path not in paths}
            draws = [joint for joint in hypothesis.draws if paths.isdisjoint(joint.paths)]
            hypothesis = hypothesis.model_copy(update={"values": values, "draws": draws})
        kept.setdefault(stem, []).append(hypothesis)
    hypotheses = []
    for stem, (first, *others) in kept.items():
        if others and all((other.values, other.draws) == (first.values, first.draws) for other in others):
            weight = first.weight + sum(other.weight for other in others)
            first, others = first.model_copy(update={"name": stem or "base", "weight": weight}), []
        hypotheses += [first, *others]
    study = set_values(study, {"hypotheses": hypotheses})
    if masking := [
        name for path, names in set_by_hypotheses(study).items() if path in paths for name in names
    ]:
        raise InputError(
            f"The hypotheses {first_few(masking)} set this recruitment themselves.",
            "Remove that from them first.",
        )
    return study


def split_by_curve(
    study: Study, weights: dict[str, float], settings: dict[str, tuple[dict, list]]
) -> list[Hypothesis]:
    """Each hypothesis under each curve. Those split for another population take this one's curve in step."""
    totals: dict[str, float] = {}
    for hypothesis in study.hypotheses:
        totals[_curve_of(hypothesis)[0]] = totals.get(_curve_of(hypothesis)[0], 0) + hypothesis.weight
    found = []
    for hypothesis in study.hypotheses:
        stem, own = _curve_of(hypothesis)
        for curve in [own] if own else weights:
            values, draws = settings[curve]
            plain = {
                path: v if isinstance(v, str) else v.model_dump(exclude_none=True)
                for path, v in values.items()
            }
            changes = {
                "name": CURVES[curve]
                if stem in ("", "base") and len(totals) == 1
                else f"{stem[:100]}, {CURVES[curve]}",
                "weight": float(f"{totals[stem] * weights[curve]:.4g}"),
                "values": hypothesis.values | plain,
                "draws": [*hypothesis.draws, *draws],
            }
            found.append(hypothesis.model_copy(update=changes))
    if len(found) > _MOST_HYPOTHESES:
        raise InputError(f"Two curves would make {len(found)} hypotheses.", "Choose one curve.", "curve")
    return found
