"""Simulates the sample surveys of app/examples/surveys. Run as a module, it writes them again."""

import datetime

import numpy as np
import xlsxwriter

from app.examples.sample_surveys import FOLDER, SAMPLES

CAPTURE_PROBABILITY = 0.55
GROWTH = {"BKTR": (310, 0.55, 0.1), "CTTR": (330, 0.38, 0.0), "BLTR": (420, 0.24, 0.0)}  # Linf in mm, K, t0
FISH_PER_SITE = {"BKTR": 90, "CTTR": 45, "BLTR": 14}
REACHES_M = {"Lower bridge": 150, "Meadow": 120, "Canyon": 100, "Forks": 110}


def fish_of(code, number, rng):
    linf, k, t0 = GROWTH[code]
    ages = np.minimum(rng.geometric(0.45, number), 8)
    lengths = linf * (1 - np.exp(-k * (ages - t0))) * rng.lognormal(0, 0.08, number)
    return ages, lengths.round(), (1.05e-5 * lengths**3 * rng.lognormal(0, 0.09, number)).round(1)


def electrofishing_rows(rng):
    for day, site in enumerate(REACHES_M):
        caught = []
        for code, number in FISH_PER_SITE.items():
            _, lengths, weights = fish_of(code, number, rng)
            passes = rng.geometric(CAPTURE_PROBABILITY, number)
            caught += [
                fish for fish in zip(passes, [code] * number, lengths, weights, strict=True) if fish[0] <= 3
            ]
        rows = [[None, None, f"Pass {n}", code, mm / 10, g, None] for n, code, mm, g in sorted(caught)]
        rows[0][:2] = site, datetime.date(2024, 8, 12 + day)
        rows[20][5:] = "n/a", "Scale would not settle"
        if site == "Meadow":
            rows[7][4] *= 10  # A slipped decimal point.
            rows[11][3] = "BKRT"
        yield from rows
        yield [f"{site} total", None, None, None, None, round(sum(fish[3] for fish in caught)), None]
        yield []


def write_electrofishing(path, rng):
    with xlsxwriter.Workbook(path, {"default_date_format": "d-mmm-yy"}) as book:
        book.set_properties({"created": datetime.datetime(2024, 9, 1)})
        head = [
            ["Sample Creek electrofishing, August 2024 (simulated data)"],
            [],
            ["Station", "Date", "Run", "Spp", "FL", "Wt", "Comments"],
            [None, None, None, None, "(cm)", "(g)"],
        ]
        sites = [["Station", "Reach length (m)", "Wetted width (m)"]]
        sites += [[site, length, round(rng.uniform(3, 6), 1)] for site, length in REACHES_M.items()]
        for name, rows in (("Fish", [*head, *electrofishing_rows(rng)]), ("Sites", sites)):
            sheet = book.add_worksheet(name)
            sheet.set_column(0, 6, 14)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


def ages(rng):
    yield "# Simulated brook trout: Linf 310 mm, K 0.55, t0 0.1; half mature at 170 mm"
    yield "Species,Fork length (mm),Weight (g),Otolith age,Sex,Mature,Eggs"
    for age, length, weight in zip(*fish_of("BKTR", 220, rng), strict=True):
        sex, mature = rng.choice(["F", "M"]), rng.random() < 1 / (1 + np.exp((170 - length) / 15))
        eggs = round(0.002 * length**2.35 * rng.lognormal(0, 0.15)) if mature and sex == "F" else ""
        yield f"Brook trout,{length:.0f},{weight},{age},{sex},{'Y' if mature else 'N'},{eggs}"


def creel(rng):
    yield "Sample Creek creel survey 2024 (simulated data)"
    yield "Interview;Date;Access point;Party size;Start;Stop;Trip complete;Species;Caught;Kept"
    for number, day in enumerate(np.sort(rng.integers(0, 90, 140)), 1):
        date = datetime.date(2024, 6, 16) + datetime.timedelta(int(day))
        anglers, start, hours = rng.integers(1, 4), rng.integers(7, 15), rng.integers(1, 7)
        party = f"{number};{date:%d.%m.%Y};{rng.choice(['Lower bridge', 'Forks'])};{anglers};"
        party += f"{start}:30;{start + hours}:30;{'yes' if rng.random() < 0.8 else 'no'}"
        effort = anglers * hours * rng.gamma(2, 0.5)
        rates = (("Brook trout", 0.3, 0.5), ("Cutthroat trout", 0.25, 0.15), ("Bull trout", 0.06, 0))
        catches = [
            (name, n := rng.poisson(rate * effort), rng.binomial(n, keep)) for name, rate, keep in rates
        ]
        yield f"{party};All fish;{sum(c[1] for c in catches)};{sum(c[2] for c in catches)}"
        yield from (f"{party};{name};{caught};{kept}" for name, caught, kept in catches if caught)


def redds(rng):
    years = range(2008, 2025)
    yield "Bull trout redd counts (simulated data)"
    yield f"Stream,Species,{','.join(map(str, years))}"
    for stream, start, trend in (
        ("North Fork", 60, -0.04),
        ("South Fork", 25, 0.02),
        ("Spring Brook", 12, -0.01),
    ):
        counts = [
            str(rng.poisson(start * np.exp(trend * n) * rng.lognormal(0, 0.2))) for n in range(len(years))
        ]
        counts[rng.integers(0, 8)] = "-"
        counts[rng.integers(8, 17)] += "*"
        yield f"{stream},Bull trout,{','.join(counts)}"
    yield ""
    yield "* counted in high water; - not counted"


if __name__ == "__main__":
    write_electrofishing(FOLDER / SAMPLES["electrofishing"].file, np.random.default_rng(1))
    for seed, make in enumerate((ages, creel, redds), 2):
        text = "\n".join(make(np.random.default_rng(seed))) + "\n"
        (FOLDER / SAMPLES[make.__name__].file).write_text(text, encoding="utf-8", newline="\n")
