"""From the receiver that heard a tag to the area that the fish was in."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimators.labels import as_text, natural_key
from engine.estimators.sample import Sample
from engine.estimators.sheets import Sheet
from engine.estimators.wording import first_few

AREA_HEADERS = ("area|zone|secteur", "section|region|reach|basin|segment", "station|site|location|place")


class Places:
    """Turns the name of a station or a section into the name of its area.

    `groups` are entries such as "North: S01..S14; Duncan", which gather places into wider areas.
    """

    def __init__(self, groups: Sequence[str]) -> None:
        self.stations: dict[str, str] = {}
        self.groups = dict(map(_group, groups))
        self.listed = set(self.groups)  # Every area that the user's tables and options name.
        if len(self.groups) < len(groups):
            raise InputError("Two areas have the same name.", "List each area once.", "areas")

    def learn_stations(self, sheet: Sheet, places: pd.Series) -> None:
        station = sheet.holding("station", places.dropna())
        pairs = pd.DataFrame({"station": station, "area": _area_column(sheet)}).dropna().drop_duplicates()
        if len(twice := pairs["station"][pairs["station"].duplicated()]):
            raise InputError(f"Station {first_few(twice)} is in two areas.", "Give each station one area.")
        self.stations = dict(zip(pairs["station"], pairs["area"], strict=True))

    def areas(self, places: pd.Series, *, stations_only: bool = False) -> pd.Series:
        """Each place's area, or NaN where it has none."""
        unknown_station = stations_only and bool(self.stations)
        known = {
            place: None if unknown_station and place not in self.stations else self._area(place)
            for place in places.dropna().unique()
        }
        return places.map(known).astype("str")

    def _area(self, place: str) -> str | None:
        place = self.stations.get(place, place)
        if not self.groups or place in self.groups:
            return place
        key = natural_key(place)
        found = [name for name, spans in self.groups.items() if any(a <= key <= b for a, b in spans)]
        if len(found) > 1:
            raise InputError(f"{place} is in both {found[0]} and {found[1]}.", "Put it in one.", "areas")
        return found[0] if found else None


def _group(entry: str) -> tuple[str, list[tuple[list, list]]]:
    name, _, members = entry.partition(":")
    spans = [member.split("..") for member in members.split(";") if member.strip()]
    if not name.strip() or not spans:
        raise InputError(
            f"{entry!r} is not an area.",
            "Give each area's name and what it holds, such as North: S01..S14; Duncan, South: S15..S32.",
            "areas",
        )
    return name.strip(), [(natural_key(span[0].strip()), natural_key(span[-1].strip())) for span in spans]


def _area_column(sheet: Sheet) -> pd.Series:
    others = [name for name in sheet.unread if name not in sheet.date_columns()]
    if len(others) == 1:
        return sheet.take("area", others[0])
    area = sheet.named("area", *AREA_HEADERS, among=others)
    if area is None:
        raise sheet.missing("area", "area")
    return area


def read_receivers(sheet: Sheet, heard_on: pd.Series) -> pd.DataFrame:
    """Receiver, place, start and end of each deployment. Of two date columns, the earlier is the start."""
    receiver = sheet.holding("receiver", heard_on.unique())
    dates = sheet.date_columns()
    table = pd.DataFrame({"receiver": receiver, "place": _area_column(sheet)})
    table["start"], table["end"] = pd.Timestamp("1800-01-01"), pd.Timestamp("2200-01-01")
    if len(dates) > 2:
        raise InputError(
            f"The {sheet.title} has {len(dates)} columns of dates: {first_few(dates)}.",
            "Keep only the dates on which each receiver went in and came out.",
        )
    times = [sheet.times(sheet.cells[name]) for name in dates]
    if len(times) == 2 and (times[1] < times[0]).sum() > (times[1] > times[0]).sum():
        dates, times = dates[::-1], times[::-1]
    if times:
        sheet.take("start", dates[0])
        table["start"] = times[0].fillna(table["start"])
    if len(times) == 2:
        sheet.take("end", dates[1])
        dates_only = times[1].dt.normalize().equals(times[1])  # Then the last day counts in full.
        table["end"] = (times[1] + pd.Timedelta(seconds=86_399 if dates_only else 0)).fillna(table["end"])
    elif times:  # With starts alone, a deployment lasts until the receiver's next.
        following = table.sort_values("start").groupby("receiver")["start"].shift(-1)
        table["end"] = (following - pd.Timedelta(seconds=1)).fillna(table["end"])
    table = table.dropna().drop_duplicates()
    if not times and len(twice := table["receiver"][table["receiver"].duplicated()]):
        raise InputError(
            f"Receiver {first_few(twice)} is listed in two places.",
            "Give each receiver one place, or add the dates on which it went in and came out.",
        )
    return table


def locate(sample: Sample, deployments: pd.DataFrame | None, places: Places, drop_unknown: bool) -> None:
    """Give each detection its `area`. One that cannot be placed is refused, or else set aside."""

    def unplaced(which: pd.Series, what: str, mend: str) -> None:
        if which.any() and not drop_unknown:
            more = "To leave such detections out, set unknown_receivers to drop."
            raise InputError(f"{which.sum():,} detections cannot be placed: {what}.", f"{mend} {more}")
        sample.drop(which, what)

    sample.rows = sample.rows.assign(place=as_text(sample.rows["location"]))
    if deployments is not None:
        receiver = sample.rows["place"]
        unknown = ~receiver.isin(deployments["receiver"])
        unplaced(
            unknown, f"receiver {first_few(receiver[unknown])} is not in the receiver table", "Add it there."
        )
        receiver = sample.rows["place"]
        place, clash = _deployed(receiver, sample.rows["time"], deployments, places)
        sample.rows = sample.rows.assign(place=place)
        sample.drop(clash, f"receiver {first_few(receiver[clash])} is listed in two areas at that time")
        idle = sample.rows["place"].isna()
        what = f"receiver {first_few(receiver[~clash][idle])} was not deployed at that time"
        unplaced(idle, what, "Check its dates in the receiver table.")
    area = places.areas(sample.rows["place"], stations_only=True)
    sample.rows = sample.rows.assign(area=area)
    lost = sample.rows["place"][area.isna()].map(lambda name: places.stations.get(name, name))
    unplaced(area.isna(), f"{first_few(lost)} is in no area", "Add it to the station table or to the areas.")


def _deployed(
    receiver: pd.Series, time: pd.Series, deployments: pd.DataFrame, places: Places
) -> tuple[np.ndarray, np.ndarray]:
    """The place of each detection's receiver at the time, and whether another area claims it too."""
    place, area = np.full(len(receiver), None), np.full(len(receiver), "", dtype=object)
    clash = np.zeros(len(receiver), dtype=bool)
    rows_of, times = receiver.groupby(receiver.to_numpy()).indices, time.to_numpy()
    areas = places.areas(deployments["place"]).fillna(deployments["place"])
    for (name, where, start, end), its_area in zip(deployments.itertuples(index=False), areas, strict=True):
        rows = np.asarray(rows_of.get(name, []), dtype=int)
        rows = rows[(times[rows] >= start) & (times[rows] <= end)]
        clash[rows] |= (area[rows] != "") & (area[rows] != its_area)
        place[rows], area[rows] = where, its_area
    return place, clash
