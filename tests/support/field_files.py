"""A crew's workbook and a clerk's creel file, as untidy as they come, simulated from known values."""

import io
from datetime import date, timedelta

import numpy as np
import xlsxwriter

LINF_MM, K, SURVIVAL, WEIGHT_B = 390, 0.32, 0.55, 3.0
FISH_A_KM, STREAM_KM, CAUGHT_A_PASS = 600, 12, 0.55
CATCH_AN_HOUR, TRIP_HOURS = 0.8, 3.5
REACHES_M = {"Below falls": 150, "Mill bridge": 200, "Km 7": 120, "Top meadow": 180}


def workbook(seed=5):
    """A sheet for each site, lengths in cm, the pass written once, a count under each pass, and a slip."""
    random, file = np.random.default_rng(seed), io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        day_format = book.add_format({"num_format": "d-mmm-yy"})
        for place, (site, metres) in enumerate(REACHES_M.items()):
            sheet, row = book.add_worksheet(site), 3
            sheet.merge_range(0, 0, 0, 7, "Wolverine Cr. depletion survey (SIMULATED)")
            sheet.write_row(1, 0, ["Crew: A, B", None, None, "Backpack unit, 350 V"])
            head = ["Station", "Sample date", "Section length (m)", "Run #", "Spp.", "FL (cm)", "Wt (g)"]
            sheet.write_row(row, 0, [*head, "Scale age", "Comments"])
            for run, fish in enumerate(_passes(random, FISH_A_KM * metres // 1000), start=1):
                for number, cells in enumerate(fish):
                    row += 1
                    if not number:
                        sheet.write_row(row, 0, [site, None, metres, run])
                        sheet.write_datetime(row, 1, date(2025, 8, 18 + place), day_format)
                    sheet.write_row(row, 4, cells)
                row += 1
                sheet.write_row(row, 0, [f"Total run {run}", None, None, None, None, len(fish)])
    return file.getvalue()


def _passes(random, present):
    ages = random.geometric(1 - SURVIVAL, present)
    lengths = LINF_MM * (1 - np.exp(-K * ages)) * random.normal(1, 0.07, present)
    weights = 1e-5 * lengths**WEIGHT_B * random.lognormal(0, 0.08, present)
    caught_in = random.geometric(CAUGHT_A_PASS, present)
    fish = [
        [
            random.choice(["WCT", "WCT", "wct", "WCT "]),
            round(mm / 10, 1),
            "n/w" if random.random() < 0.05 else round(grams),
            f"{age}+" if age > 2 or random.random() < 0.5 else None,
            "hook scar" if random.random() < 0.03 else None,
        ]
        for age, mm, grams in zip(ages, lengths, weights, strict=True)
    ]
    return [[one for one, at in zip(fish, caught_in, strict=True) if at == run] for run in (1, 2, 3)]


def creel_file(seed=6):
    """Tabs, American dates, hours as 2:30, and the kept and released fish in columns of their own."""
    random = np.random.default_rng(seed)
    lines = [
        "Wolverine Creek roving creel 2025 (SIMULATED)",
        "",
        "Form no.\tSurvey Date\tAccess\tParty size\tHrs fished\tTrip done?\tWCT kept\tWCT released\tNotes",
    ]
    for number in range(1, 241):
        day, party = date(2025, 6, 16) + timedelta(days=number // 3), random.integers(1, 4)
        quarters = max(2, round(4 * random.gamma(6, TRIP_HOURS / 6)))
        caught = random.poisson(CATCH_AN_HOUR * party * quarters / 4 * random.gamma(3, 1 / 3))
        kept = random.binomial(caught, 0.15)
        cells = [number, f"{day.month}/{day.day}/{day.year}", random.choice(["Bridge", "Campground"]), party]
        cells += [f"{quarters // 4}:{15 * (quarters % 4):02}", random.choice(["Y", "y", "Yes"])]
        lines.append("\t".join(map(str, [*cells, kept, caught - kept, "rain" * (number % 40 == 0)])))
    return "\r\n".join(lines).encode("utf-16")
