"""The list of tagged fish, and of those that anglers took."""

import pandas as pd

from engine.errors import InputError
from engine.estimators.sample import Sample
from engine.estimators.sheets import Sheet
from engine.estimators.tagging.places import AREA_HEADERS, Places
from engine.estimators.wording import first_few

_YES = ("true", "yes", "y", "t", "1", "oui", "released")
_NO = ("false", "no", "n", "f", "0", "non", "kept", "harvested")


def read_tagging(sample: Sample, sheet: Sheet, places: Places, species: str) -> pd.DataFrame:
    """By tag: `tagged`, `area`, `expires`, `stock` and `assignment`, each empty where the list lacks it."""
    fish = pd.DataFrame({"tag": sheet.holding("tag", sample.rows["tag"].unique())})
    expires = sheet.named("tag's expiry", r"expir\w*|end|off|battery", among=sheet.date_columns())
    fish["tagged"] = sheet.times(_date_column(sheet, "tagging date", r"released?", r"tag\w*|capture\w*"))
    fish["expires"] = pd.NaT if expires is None else sheet.times(expires)
    probability = sheet.named("assignment probability", r"assignment|probability|prob|confidence")
    fish["assignment"] = float("nan") if probability is None else _probabilities(sheet, probability)
    fish["stock"] = sheet.named("stock", "stock", "population|origin", "group")
    place = sheet.named("tagging area", *AREA_HEADERS)
    fish["place"] = place
    fish["area"] = None if place is None else places.areas(place)
    fish["species"] = sheet.named("species", "species|spp|espèce")
    if sample.by and (sample.by != ("species",) or fish["species"].isna().all()):
        raise InputError(
            f"The tagging list cannot be split by {first_few(sample.by)}, and the fish of other groups would "
            "count as never seen again.",
            "Do not group the survey; give the tagging list a stock or species column instead.",
        )
    fish = fish.dropna(subset="tag").drop_duplicates()
    if len(twice := fish["tag"][fish["tag"].duplicated()]):
        raise InputError(
            f"Tag {first_few(twice)} is in the tagging list twice.",
            "Keep one row for each fish, and give a tag that was used again a new name.",
        )
    unlisted = ~sample.rows["tag"].isin(fish["tag"])
    sample.drop(unlisted, f"tag {first_few(sample.rows['tag'][unlisted])} is not in the tagging list")
    return _one_species(sample, fish.set_index("tag"), species)


def _date_column(sheet: Sheet, role: str, *patterns: str) -> pd.Series:
    dates = sheet.date_columns()
    found = (
        sheet.take(role, dates[0]) if len(dates) == 1 else sheet.named(role, *patterns, "date", among=dates)
    )
    if found is None and not dates:
        raise InputError(
            f"The {sheet.title} has no column of dates for the {role}.", "Write them as 2010-04-15."
        )
    if found is None:
        raise sheet.missing(role, "date")
    return found


def _probabilities(sheet: Sheet, column: pd.Series) -> pd.Series:
    numbers = sheet.numbers(column)
    if not numbers.dropna().between(0, 100).all():
        raise InputError(f"{column.name} is not a probability.", "Give it from 0 to 1, or as a percentage.")
    return numbers / 100 if numbers.max() > 1 else numbers


def _one_species(sample: Sample, fish: pd.DataFrame, wanted: str) -> pd.DataFrame:
    """Fish of another species would count as tagged and never seen again, and so lower survival."""
    species = fish["species"].dropna()
    heard = sorted(set(species[species.index.isin(sample.rows["tag"].unique())].str.casefold()))
    if wanted and wanted.casefold() not in heard:
        mend = (
            f"The detected species are: {first_few(heard)}." if heard else "The list has no species column."
        )
        raise InputError(f"No detected fish in the tagging list is a {wanted}.", mend, "species")
    if not wanted and len(heard) > 1:
        raise InputError(f"The detections mix species: {first_few(heard)}.", "Choose one.", "species")
    if not heard:
        return fish
    chosen = wanted.casefold() or heard[0]
    others = species.index[species.str.casefold() != chosen]
    if len(others) and not wanted:
        sample.warnings.append(
            f"Only {chosen} were detected, so {len(others):,} fish of other species in the tagging list "
            "were left out."
        )
    sample.rows = sample.rows[~sample.rows["tag"].isin(others)]
    return fish.drop(index=others)


def read_removals(sheet: Sheet, tags: pd.Index) -> pd.Series:
    """By tag, when the fish was killed. Fish marked as released are not removals."""
    tag = sheet.holding("tag", tags)
    time = sheet.times(_date_column(sheet, "date", r"recapture\w*|harvest\w*|removed|caught"))
    released = sheet.named("fate", "released")
    if released is not None:
        answer = released.str.casefold()
        if len(unclear := released[~answer.isin(_YES + _NO)]):
            raise InputError(
                f"In the {sheet.title}, {first_few(unclear.fillna('a blank'))} under {released.name} is "
                "unclear.",
                "Write yes or no.",
            )
        time = time[answer.isin(_NO)]
    return time.groupby(tag).min().dropna()
