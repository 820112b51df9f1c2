"""From raw detections to capture histories."""

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.estimators.grouping import find_column
from engine.estimators.labels import as_names, as_text, coded
from engine.estimators.result import Table
from engine.estimators.sample import Sample
from engine.estimators.sheets import Sheet
from engine.estimators.tagging.histories import Histories
from engine.estimators.tagging.options import AreaOptions, HistoryOptions
from engine.estimators.tagging.places import Places, locate, read_receivers
from engine.estimators.tagging.seasons import Occasions, Season, occasions_around, read_seasons
from engine.estimators.tagging.tagging_list import read_removals, read_tagging
from engine.estimators.wording import first_few

MOST_OCCASIONS = 160
RULES = {
    "most-days": "the area where it was seen on the most days, or the later one in a tie",
    "last": "the area where it was seen last",
    "first": "the area where it was seen first",
}
_TITLES = {
    "receivers": "receiver table",
    "stations": "station table",
    "tagging": "tagging list",
    "removals": "list of removals",
}


def from_detections(sample: Sample, options: HistoryOptions) -> tuple[Histories, Table]:
    """The histories, and a table that says how they were made."""
    sheets = {name: Sheet(_TITLES[name], frame) for name, frame in sample.tables.items()}
    seasons = read_seasons(options.seasons)
    step = options.occasions if options.occasions != "automatic" else "seasons" if seasons else "months"
    if step == "seasons" and not seasons:
        raise InputError("No seasons were given.", "Give them, or choose other occasions.", "seasons")
    sample.rows = sample.rows.assign(
        tag=as_text(sample.rows["tag"]), time=pd.to_datetime(sample.rows["time"])
    )
    placing = options if isinstance(options, AreaOptions) else None
    if placing:
        places = _place_detections(sample, sheets, placing)
    else:
        places, sample.rows = Places(()), sample.rows.assign(area="all")
    fish = _fish(sample, sheets, places, options)
    if sample.rows.empty:
        raise InputError(f"No detections are left. {' '.join(map(str, sample.set_aside))}")

    times = sample.rows["time"]
    occasions = occasions_around(times.min(), times.max(), step, seasons)
    if len(occasions.labels) > MOST_OCCASIONS:
        raise InputError(
            f"From {times.min():%Y-%m-%d} to {times.max():%Y-%m-%d} there are {len(occasions.labels) - 1:,} "
            f"{step}, and at most {MOST_OCCASIONS} occasions can be fitted.",
            "Choose longer occasions, or check for a receiver whose clock was reset.",
            "occasions",
        )
    detections = sample.rows[["tag", "time", "area"]]
    if placing:
        _name_silent_areas(sample, places.listed)
    releases = _releases(
        sample, fish if placing else fish.assign(area="all"), occasions, set(detections["area"])
    )
    if not (occasions.of(releases["time"]) == 0).any():
        occasions = occasions[1:]
    sightings = pd.concat([releases, detections], ignore_index=True)
    rule = placing.two_areas if placing else "last"
    states, in_two_areas = _states(sightings.assign(occasion=occasions.of(sightings["time"])), rule)
    sampled = np.isin(np.arange(len(occasions.labels)), occasions.of(times))
    if silent := [label for label, heard in zip(occasions.labels[1:], sampled[1:], strict=True) if not heard]:
        sample.warnings.append(
            f"No tag was detected in {first_few(silent)}, taken as a time with no listening."
        )
    histories = _histories(states, fish, occasions, sampled, seasons)

    steps = [
        ("Detections used", f"{len(detections):,}, from {times.min():%Y-%m-%d} to {times.max():%Y-%m-%d}"),
        ("Fish", f"{len(histories.tags):,}, of which {len(releases):,} enter when tagged"),
        ("Occasions", f"{len(occasions.labels)} {step}: {occasions.labels[0]} to {occasions.labels[-1]}"),
    ]
    if seasons:
        steps.append(("Seasons", "; ".join(map(str, seasons))))
    if placing:
        settled = f"That settled {in_two_areas:,} of {len(states):,} sightings."
        steps.append(("A fish in two areas on one occasion", f"It is placed in {RULES[rule]}. {settled}"))
    for sheet in sheets.values():
        roles = "; ".join(f"{role}: {column}" for role, column in sheet.read_as.items())
        steps.append((sheet.title.capitalize(), roles))
    return histories, Table(
        title="How the capture histories were made", columns=["Step", "Result"], rows=steps
    )


def _place_detections(sample: Sample, sheets: dict[str, Sheet], options: AreaOptions) -> Places:
    places = Places(options.areas)
    stations = as_text(sample.rows["location"])
    deployments = read_receivers(sheets["receivers"], stations) if "receivers" in sheets else None
    if deployments is not None:
        stations = deployments["place"]
    if "stations" in sheets:
        places.learn_stations(sheets["stations"], stations)
    locate(sample, deployments, places, options.unknown_receivers == "drop")
    every_station = pd.Series([*stations.unique(), *places.stations], dtype="str")
    places.listed.update(places.areas(every_station, stations_only=True).dropna())
    return places


def _name_silent_areas(sample: Sample, listed_areas: set[str]) -> None:
    if silent := sorted(listed_areas - set(sample.rows["area"])):
        sample.warnings.append(
            f"Area {first_few(silent)} has no detections and is left out: the data cannot tell whether fish "
            "never go there or are never heard there."
        )


def _fish(sample: Sample, sheets: dict[str, Sheet], places: Places, options: HistoryOptions) -> pd.DataFrame:
    """What is known of each fish. Detections that it cannot have made are set aside."""
    if "tagging" in sheets:
        fish = read_tagging(sample, sheets["tagging"], places, options.species)
    else:
        fish = pd.DataFrame(index=pd.Index(sample.rows["tag"].unique(), name="tag"))
        never = pd.Series(index=fish.index, dtype="datetime64[s]")
        fish = fish.assign(tagged=never, expires=never, place=None, area=None, stock=None, assignment=np.nan)
    if options.stock_column or (fish["stock"].isna().all() and sample.has("stock")):
        column = as_names(sample.rows[find_column(sample.rows, options.stock_column or "stock")])
        fish["stock"] = column.groupby(sample.rows["tag"]).first()
    fish["removed"] = read_removals(sheets["removals"], fish.index) if "removals" in sheets else pd.NaT

    def limit(column: str) -> np.ndarray:
        return fish[column].reindex(sample.rows["tag"]).to_numpy("datetime64[s]")

    early = sample.rows["time"] < limit("tagged")
    sample.drop(early, f"tag {first_few(sample.rows['tag'][early])} was detected before the fish was tagged")
    late = sample.rows["time"].dt.normalize() > limit("removed")
    sample.drop(late, f"tag {first_few(sample.rows['tag'][late])} was detected after the fish was removed")
    return fish


def _releases(sample: Sample, fish: pd.DataFrame, occasions: Occasions, areas: set[str]) -> pd.DataFrame:
    """Taggings that count as a first sighting. Any other fish enters at its first detection."""
    occasion = occasions.of(fish["tagged"].astype("datetime64[s]"))
    during = fish[fish["tagged"].notna() & (occasion >= 0) & (occasion < len(occasions.labels))]
    elsewhere = during[~during["area"].isin(areas)]
    if len(elsewhere):
        where = first_few(elsewhere["place"].fillna("an unnamed place"))
        sample.warnings.append(
            f"{len(elsewhere):,} fish were tagged where no receiver heard a tag ({where}), so each enters "
            "at its first detection, if any. Gather those places into wider areas to use their tagging."
        )
    usable = during.drop(index=elsewhere.index).rename_axis("tag").reset_index()
    return pd.DataFrame(
        {"tag": usable["tag"], "time": pd.to_datetime(usable["tagged"]), "area": usable["area"]}
    )


def _states(sightings: pd.DataFrame, rule: str) -> tuple[pd.DataFrame, int]:
    """One area for each tag and occasion, and how often the rule had to choose."""
    stays = sightings.assign(day=sightings["time"].dt.normalize()).groupby(["tag", "occasion", "area"])
    table = stays.agg(days=("day", "nunique"), first=("time", "min"), last=("time", "max")).reset_index()
    order = {"most-days": ["days", "last"], "last": ["last", "days"], "first": ["first"]}[rule]
    best_first = table.sort_values(order, ascending=rule == "first", kind="stable")
    in_two_areas = int((table.groupby(["tag", "occasion"]).size() > 1).sum())
    return best_first.drop_duplicates(["tag", "occasion"]), in_two_areas


def _histories(
    states: pd.DataFrame,
    fish: pd.DataFrame,
    occasions: Occasions,
    sampled: np.ndarray,
    seasons: tuple[Season, ...],
) -> Histories:
    # A history stops before the occasion in which its tag expires, heard or not: to keep only those that were
    # heard would raise survival.
    final = len(occasions.labels) - 1
    expiry = occasions.of(fish["expires"].astype("datetime64[s]"))
    fish = fish.assign(last=np.where(fish["expires"].isna(), final, np.minimum(expiry - 1, final)))
    states = states[states["occasion"].to_numpy() <= fish["last"].reindex(states["tag"]).to_numpy()]
    if states.empty:
        raise InputError("Every tag expired before a whole occasion had passed.", "Check the expiry dates.")
    history, tags = coded(states["tag"])
    area, areas = coded(states["area"])
    seen = np.zeros((len(tags), final + 1), dtype=int)
    seen[history, states["occasion"]] = area + 1
    fish = fish.loc[list(tags)]
    known = fish["stock"].notna().any()
    stock, stocks = coded(fish["stock"].fillna("outgroup") if known else ["all"] * len(fish))
    return Histories(
        seen=seen,
        count=np.ones(len(tags)),
        last=fish["last"].to_numpy(),
        removed=(pd.to_datetime(fish["removed"]) < occasions.edges[-1]).to_numpy(),
        stock=stock,
        tags=tags,
        areas=areas,
        stocks=stocks,
        occasions=occasions.labels,
        sampled=sampled,
        season=occasions.season,
        seasons=seasons,
        interval_years=occasions.interval_years,
        assignment=fish["assignment"].fillna(1.0).to_numpy() if fish["assignment"].notna().any() else None,
    )
