"""Growth of tagged fish between one capture and the next."""

import pandas as pd

from engine.estimators.sample import Sample

DAYS_A_YEAR = 365.25


def intervals(sample: Sample) -> pd.DataFrame:
    """Each measured capture of a tag with `next_length_mm`, `next_date` and `years` to its next capture."""
    rows = sample.rows.dropna(subset=["tag", "date", "length_mm"])
    rows = rows.assign(date=pd.to_datetime(rows["date"]).dt.normalize())
    rows = rows.sort_values("date", kind="stable").drop_duplicates(["tag", "date"])
    following = rows.groupby("tag")[["length_mm", "date"]].shift(-1)
    rows = rows.assign(next_length_mm=following["length_mm"], next_date=following["date"])
    rows = rows.dropna(subset=["next_date"])
    return rows.assign(years=(rows["next_date"] - rows["date"]).dt.days / DAYS_A_YEAR)
