"""Simulated surveys with a known truth, for the ecology methods.

`python -m tests.support.ecology_surveys` writes the simulated worked examples in app/examples/ecology.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

from engine.ecology.delay import VariedStock, through_varied_years

# The exponential declines nearest to Paul's Eunice Creek lines, up to effective density 900.
EUNICE_SURVIVAL, EUNICE_DECLINE = {1: 1.0, 2: 0.5, 3: 0.76}, 0.0012
ENCLOSURES = [(56.1, 9), (91.8, 32), (85.3, 13), (38.3, 30), (80.2, 25), (42.4, 35)]  # Table 3.1: m², fish.
# Talbot's Table 3-2: station, tributary, mean age-1 females, years sampled, slope.
CODROY = [
    (16, 1, 10.17, 6, 0.216), (21, 1, 6.60, 5, -0.503), (22, 1, 7.50, 4, 0.306), (17, 2, 9.50, 8, 1.225),
    (23, 2, 9.75, 4, 1.140), (28, 3, 3.75, 4, 1.347), (37, 3, 2.25, 4, 0.074), (12, 4, 1.00, 6, 1.486),
    (6, 5, 3.25, 4, 1.412), (8, 5, 4.00, 6, 1.255), (9, 5, 4.80, 5, 1.194), (10, 5, 0.83, 6, 1.485),
    (1, 6, 7.00, 4, 0.260), (2, 6, 8.21, 7, 1.936), (3, 6, 20.00, 6, -0.111), (5, 6, 10.67, 6, -0.263),
    (34, 7, 7.00, 3, 2.260), (35, 7, 8.50, 4, 2.167), (18, 8, 9.09, 7, 0.833), (24, 8, 9.00, 5, 1.717),
    (25, 8, 7.60, 5, 1.927), (20, 9, 3.88, 6, -0.106), (26, 9, 19.80, 5, -0.155), (19, 10, 18.17, 6, -0.951),
    (27, 10, 11.80, 5, 0.129), (33, 10, 7.00, 3, 0.019),
]  # fmt: skip
CODROY_SPAWNERS = dict(
    enumerate([303, 228, 266, 171, 204, 139, 93, 118], start=1956)
)  # The ends are printed.
# Bernard's Table 23: year class, then fish and grams leaving, and fish and grams entering.
SPAWN_CREEK_MIGRANTS = {
    "Cutthroat trout": [
        (1974, 229, 269, 0, 0), (1973, 43, 317, 18, 250), (1972, 31, 1085, 20, 950),
        (1971, 37, 3597, 10, 807), (1970, 8, 1087, 6, 1237), (1969, 4, 713, 6, 1147),
        (1968, 2, 557, 6, 1585),
    ],
    "Brown trout": [
        (1974, 12, 65, 2, 13), (1973, 18, 180, 6, 203), (1972, 5, 319, 9, 489), (1971, 2, 366, 3, 588),
        (1970, 1, 170, 2, 462),
    ],
}  # fmt: skip
LOGITS = {  # Paul's Table 6.3: constant, elevation, ln bank height.
    "bull_trout": (-10.5, 5.47e-3, 0),
    "cutthroat_trout": (-7.69, 7.52e-3, 3.02),
    "brook_trout": (3.33, -5.10e-3, -3.09),
    "rainbow_trout": (20.4, -1.49e-2, 0),
}


def juveniles(rng, years=15, area=3300, decline=EUNICE_DECLINE, zero_growth=7926, competition=0.0):
    """Ages 1 to 4 at one site. With `competition`, brook trout of varying number share it."""
    numbers, lengths, rows = np.array([30, 15, 6, 3]), np.array([95.0, 130, 165, 195]), []
    survival = 0.95 * np.array(list(EUNICE_SURVIVAL.values()))
    for year in range(1971, 1971 + years):
        rivals = rng.integers(1, 0.05 * area) if competition else 0
        for age, (count, length) in enumerate(zip(numbers, lengths, strict=True), start=1):
            mean = length + rng.normal(0, 3 / np.sqrt(max(count, 1)))
            rows += [("Bull trout", year, age, count, round(mean, 1))] * bool(count)
        rows += [("Brook trout", year, 1, rivals, 120.0)] * bool(rivals)
        density = (numbers @ lengths**2 + competition * rivals * 120**2) / area
        survivors = rng.binomial(numbers[:3], survival * np.exp(-decline * density))
        numbers = np.array([round(area * 0.012 * rng.lognormal(0, 1)), *survivors])
        lengths = np.array([95, *(lengths[:3] + np.array([38, 36, 32]) * (1 - density / zero_growth))])
    frame = pd.DataFrame(rows, columns=["species", "year", "age", "count", "length_mm"])
    return frame.assign(site="Lower reach", area_m2=area)


def enclosures(rng, zero_growth=7926):
    """Tagged fish that gain 20 mm in 42 days when alone."""
    parts, days = [], pd.to_datetime(["1997-07-09", "1997-07-19", "1997-07-30", "1997-08-20"])
    for pen, (area, fish) in enumerate(ENCLOSURES, start=1):
        area, length = area * 1.35, rng.normal(108, 14, fish).clip(71, 163)
        tags = np.array([f"E{pen}-{i:02}" for i in range(1, fish + 1)])
        for day, gap in zip(days, [10, 11, 21, 0], strict=True):
            measured = {"site": f"Enclosure {pen}", "date": day, "tag": tags, "length_mm": length.round()}
            parts.append(pd.DataFrame({**measured, "area_m2": round(area, 1)}))
            rate = 20 / 42 * (1 - (length**2).sum() / area / zero_growth) + rng.normal(0, 0.03)
            alive = rng.random(len(tags)) < 0.95
            tags, length = tags[alive], (length + gap * rng.normal(rate, 0.05, len(tags)))[alive]
    return pd.concat(parts, ignore_index=True).assign(species="Bull trout")


def tagged_growth(rng, fish=150, linf=300.0, k=0.22, swing=1.0, peak_day=200):
    """Captures from May to October over four years, on equation 4.16 with 1 mm of measuring error."""
    days = pd.to_datetime([f"{year}-{month:02}-15" for year in range(1995, 1999) for month in range(5, 11)])
    time = np.asarray((days - pd.Timestamp("1995-01-01")).days / 365.25)
    clock = time + swing / (2 * np.pi) * np.sin(2 * np.pi * (time - (peak_day - 1) / 365.25))
    parts = []
    for tag in range(fish):
        first = rng.integers(len(days) - 2)
        seen = np.unique([first, *rng.integers(first + 1, min(first + 9, len(days)), 2)])
        length = linf - (linf - rng.uniform(75, 200)) * np.exp(-k * (clock[seen] - clock[first]))
        parts.append(
            pd.DataFrame(
                {"date": days[seen], "tag": f"P{tag:03}", "length_mm": rng.normal(length, 1).round()}
            )
        )
    return pd.concat(parts, ignore_index=True).assign(species="Bull trout")


def spawner_counts(rng, years=15, mean=40):
    """A healthy stock of the delay model, counted with 20% error."""
    path = through_varied_years(VariedStock(), 90 + years, 1, int(rng.integers(2**32)))
    adults = np.interp(rng.uniform(60, 80) + np.arange(years), path.year, path.adults[:, 0])
    counts = rng.poisson(mean * adults / adults.mean() * rng.lognormal(-0.02, 0.198, years))
    return pd.DataFrame(
        {"site": "Eunice Creek", "year": 1971 + np.arange(years), "species": "Bull trout", "count": counts}
    )


def parr_counts(rng, sites=CODROY, spawners=CODROY_SPAWNERS, dispersion=2.0):
    """Negative binomial counts about each station's published mean and slope, in every year."""
    parents, parts = np.array(list(spawners.values())), []
    for station, tributary, mean, _, slope in sites:
        expected = mean * parents**slope / np.mean(parents**slope)
        counts = rng.negative_binomial(expected / (dispersion - 1), 1 / dispersion)
        parts.append(
            pd.DataFrame(
                {
                    "site": str(station),
                    "year": list(spawners),
                    "count": counts,
                    "tributary": tributary,
                    "spawners": parents,
                }
            )
        )
    return pd.concat(parts, ignore_index=True).assign(species="Atlantic salmon")


def parr_lengths(rng, slopes=(-0.06, -0.05, -0.1), by_spawner=-0.03, spawners=CODROY_SPAWNERS):
    """A row a visit. `slopes` are mm for each fish in 100 m at the site, tributary and river."""
    rows = parr_counts(rng, spawners=spawners).assign(age=1, reach_m=23)
    rows["count"] = rng.poisson(
        rows["count"]
        * rows["year"].map(dict(zip(spawners, rng.lognormal(0, 0.3, len(spawners)), strict=True)))
    )
    density = rows["count"] / 0.23
    local = density - density.groupby(rows["site"]).transform("mean")
    scales = [
        local,
        local.groupby([rows["tributary"], rows["year"]]).transform("mean"),
        local.groupby(rows["year"]).transform("mean"),
    ]

    def luck(sd, *keys):
        group = rows.groupby(list(keys)).ngroup()
        return rng.normal(0, sd, group.max() + 1)[group]

    length = 92 + np.dot(slopes, scales) + by_spawner * rows["spawners"] + luck(4, "site") + luck(0.5, "year")
    length += luck(0.8, "tributary", "year") + rng.normal(0, 2, len(rows))
    return rows.assign(length_mm=length.round(1).where(rows["count"] > 0))


def trap_catches(rng):
    """Bernard's printed totals, on dates drawn from the runs that he describes."""
    days = pd.date_range("1973-11-21", "1974-11-20")
    days = days[(days < "1974-06-17") | (days > "1974-07-18")]
    week = np.asarray((days - pd.Timestamp("1973-01-01")).days / 7 + 1)

    def peak(at, width):
        return np.exp(-(((week - at) / width) ** 2) / 2)

    rows = []
    for species, classes in SPAWN_CREEK_MIGRANTS.items():
        for year, left, left_g, entered, entered_g in classes:
            spring = species == "Cutthroat trout" and year <= 1971
            timing = {
                "out": peak(92, 2.7) if year == 1974 else np.ones(len(days)),
                "in": peak(71 if spring else 92, 2.5),
            }
            for direction, fish, grams in (("out", left, left_g), ("in", entered, entered_g)):
                counts = rng.multinomial(fish, timing[direction] / timing[direction].sum())
                rows += [
                    (d, species, year, direction, n, round(grams / fish, 3))
                    for d, n in zip(days, counts, strict=True)
                    if n
                ]
    rows += [(day, None, None, None, 0, None) for day in days[[0, -1]]]  # The trap's first and last checks.
    frame = pd.DataFrame(rows, columns=["date", "species", "year_class", "direction", "count", "weight_g"])
    return frame.astype({"year_class": "Int64"}).sort_values("date", kind="stable", ignore_index=True)


def seasonal_cohort(rng):
    """A year class on 12 dates, with 15% error in numbers and 5% in weight, and its true production."""
    weeks = np.linspace(0, 77, 7701)
    numbers = 300 * np.exp(-0.025 * weeks - 0.4 * np.sin(2 * np.pi * (weeks - 10) / 52.18))
    weights = (
        400 * (1 + 0.3 * np.sin(2 * np.pi * (weeks - 22) / 52.18)) * (1 - np.exp(-0.005 * (weeks + 90))) ** 3
    )
    rows = pd.DataFrame({"date": pd.date_range("2020-01-01", periods=12, freq="49D"), "year_class": 2018})
    rows = rows.assign(se=0.15 * numbers[::700], weight_se_g=0.05 * weights[::700])
    rows["abundance"] = rng.normal(numbers[::700], rows["se"])
    rows["mean_weight_g"] = rng.normal(weights[::700], rows["weight_se_g"])
    return rows, np.trapezoid(numbers, weights)


def daily_run(rng):
    """Smolts leaving by day, peaking on 20 May."""
    days = pd.date_range("2020-03-01", "2020-08-31")
    counts = rng.poisson(30 * np.exp(-(((np.arange(len(days)) - 80) / 20) ** 2) / 2))
    return pd.DataFrame({"date": days, "direction": "down", "count": counts, "weight_g": 20.0})


def reaches(rng, count=120):
    """Habitat with the means and spreads of Paul's Table 6.2. Brook and cutthroat trout were stocked high."""
    watershed, elevation = np.arange(count) % 8, rng.normal(1579, 160, count).clip(1225, 1898).round()
    size, bank = rng.normal(size=count), rng.lognormal(np.log(0.27), 0.3, count).round(2)
    frame = pd.DataFrame({
        "site": [f"R{i + 1:03}" for i in range(count)],
        "watershed": [f"Watershed {'ABCDEFGH'[i]}" for i in watershed],
        "x": (690_000 - 70 * (elevation - 1225) + rng.normal(0, 2500, count)).round(-1),
        "y": (5_570_000 + 12_000 * watershed + rng.normal(0, 2000, count)).round(-1),
        "elevation_m": elevation,
        "gradient_pct": (2.4 * np.exp(rng.normal((elevation - 1579) / 800, 0.35))).round(1),
        "width_m": (4.6 * np.exp(0.55 * size)).round(1),
        "depth_m": (0.32 * np.exp(0.28 * size + rng.normal(0, 0.18, count))).round(2),
        "bank_height_m": bank,
        "reach_m": rng.choice([300, 300, 350, 400], count),
    })  # fmt: skip
    for species, (constant, by_elevation, by_bank) in LOGITS.items():
        chance = expit(constant + by_elevation * elevation + by_bank * np.log(bank))
        frame[f"present_{species}"] = (rng.random(count) < chance).astype(int)
    for species, middle in (("brook_trout", 1750), ("cutthroat_trout", 1700)):
        frame[f"stocked_{species}"] = (rng.random(count) < 0.9 * expit((elevation - middle) / 110)).astype(
            int
        )
    return frame


def write_examples(folder):
    rng = np.random.default_rng
    always_empty = (36, 3, 1e-9, 4, 0.0)
    tables = {
        "eunice-creek-juveniles": juveniles(rng(1)),
        "eunice-creek-spawners": spawner_counts(rng(24)),
        "smith-dorrien-enclosures": enclosures(rng(1)),
        "prairie-creek-tags": tagged_growth(rng(1)),
        "spawn-creek-trap": trap_catches(rng(1)),
        "little-codroy-counts": parr_counts(rng(1), [*CODROY, always_empty]),
        "little-codroy-lengths": parr_lengths(rng(1)),
        "kananaskis-reaches": reaches(rng(1)),
    }
    for name, table in tables.items():
        table.to_csv(folder / f"{name}-simulated.csv", index=False, lineterminator="\n", float_format="%.10g")


if __name__ == "__main__":
    write_examples(Path(__file__).parents[2] / "app" / "examples" / "ecology")
