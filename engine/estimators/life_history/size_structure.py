"""The share of the fish in each length class."""

import numpy as np
from pydantic import Field

from engine.estimators.charts import Bars, Chart, Histogram
from engine.estimators.declaration import Method
from engine.estimators.grouping import size_classes_of
from engine.estimators.life_history._fish import BY_SPECIES, FishOptions, keep_measured, keep_sex
from engine.estimators.regression import line_value, t95, wilson
from engine.estimators.result import Fit, Table, Value
from engine.estimators.sample import Sample
from engine.estimators.wording import percent, with_interval

_FEW_FISH = 30


class SizeOptions(FishOptions):
    breaks_mm: list[float] = Field(
        default=[],
        max_length=100,
        title="Class breaks",
        description="Such as 200, 300, 400 mm. The first is the stock length, and the share of stock fish "
        "above each later one is given too (PSD). Blank makes even classes.",
        json_schema_extra={"unit": "mm"},
    )


def prepare(sample: Sample, options: SizeOptions) -> None:
    keep_measured(sample, "length_mm")
    keep_sex(sample, options)
    if not options.breaks_mm and not sample.rows.empty:  # Chosen once, so that groups can be compared.
        sample.rows = sample.rows.assign(_longest=np.quantile(sample.numbers("length_mm"), 0.995))


def _even_breaks(longest: float) -> list[float]:
    width = next((width for width in (10, 25, 50, 100) if longest <= 12 * width), 250)
    return list(np.arange(width, max(min(longest, 5000), width) + 1, width))


def _share(parameter: str, fish: float, among: float, **fields: object) -> Value:
    share = fish / among
    lower, upper = wilson(share, among)
    se = np.sqrt(share * (1 - share) / among)
    return Value.model_validate(
        {"parameter": parameter, "value": share, "se": se, "lower": lower, "upper": upper} | fields
    )


def fit(sample: Sample, options: SizeOptions) -> Fit:
    lengths, counts = sample.numbers("length_mm"), sample.counts()
    breaks = sorted(set(options.breaks_mm)) or _even_breaks(sample.numbers("_longest")[0])
    classes = size_classes_of(lengths, breaks)
    names, total = list(classes.categories), counts.sum()
    fish = np.bincount(classes.codes, counts, len(names))
    mean = np.average(lengths, weights=counts)
    se = np.sqrt(np.average((lengths - mean) ** 2, weights=counts) / (total - 1))
    average = line_value("mean_length_mm", mean, se, t95(total - 1), unit="mm")
    shares = [
        _share("proportion", n, total, at={"length_class": name}) for name, n in zip(names, fish, strict=True)
    ]
    stock = fish[1:].sum() if options.breaks_mm else 0
    label = f"Share of the fish of {breaks[0]:g} mm and over (PSD)"
    above = [
        _share("psd", fish[i + 1 :].sum(), stock, label=label, at={"length_class": f"{limit:g} mm and over"})
        for i, limit in enumerate(breaks)
        if i and stock
    ]
    bars = Bars(
        name="Fish", x=names, y=fish / total, lower=[s.lower for s in shares], upper=[s.upper for s in shares]
    )
    histogram = Histogram.of(lengths, "Fish", weights=counts, bins=40)
    return Fit(
        values=[average, *shares, *above],
        sentence=f"The {total:,.0f} fish average {with_interval(average)}; the commonest class is "
        f"{names[fish.argmax()]}, with {percent(fish.max() / total)}.",
        warnings=[f"{total:,.0f} fish are too few to show a size structure well."]
        if total < _FEW_FISH
        else [],
        charts=[
            Chart(title="Lengths", x="Length (mm)", y="Fish", layers=[histogram]),
            Chart(title="Size structure", x="Length class", y="Share of the fish", layers=[bars]),
        ],
        tables=[
            Table(
                title="Fish in each class",
                columns=["Length class", "Fish"],
                rows=zip(names, fish, strict=True),
            )
        ],
    )


METHOD = Method(
    name="size-structure",
    title="Size structure",
    family="Life history",
    order=9,
    question="What share of the fish are in each length class?",
    inputs={"fish": ("length_mm",)},
    parameters={"mean_length_mm": "Mean length", "proportion": "Share of the fish"},
    options=SizeOptions,
    by=BY_SPECIES,
    prepare=prepare,
    fit=fit,
    assumptions=(
        "The gear takes all sizes alike; otherwise this describes the catch and not the population.",
        "Fish are sampled one by one. Fish from a few pools are more alike than that, and the "
        "intervals too narrow.",
    ),
    source="Gabelhouse (1984), A length-categorization system to assess fish stocks.",
)
