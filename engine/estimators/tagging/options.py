"""The options and further tables that turn a survey into capture histories."""

from typing import Any, Literal

from pydantic import Field, PositiveFloat

from engine.estimators.declaration import FurtherTable, Options

FAMILY = "Tags"
STOCKS: dict[str, Any] = {"section": "Groups and stocks"}
_DETECTIONS: dict[str, Any] = {"section": "From raw detections"}


class HistoryOptions(Options):
    stock_column: str = Field(
        "",
        title="Group or stock column",
        description="The column that tells groups or stocks apart, if it is not called group or stock.",
        json_schema_extra=STOCKS,
    )
    interval_years: list[PositiveFloat] = Field(
        [],
        title="Time between occasions (years)",
        description="For capture histories: one length for all intervals, or one for each. "
        "Occasions that are named by year or date need none.",
        json_schema_extra={"section": "From capture histories"},
    )
    seasons: list[str] = Field(
        [],
        title="Seasons",
        description="For detections: each season's name and first day, such as migrating: 15 April, "
        "wintering: 1 November.",
    )
    occasions: Literal["automatic", "seasons", "weeks", "months", "quarters", "years"] = Field(
        "automatic",
        title="Occasions",
        description="The periods into which detections are gathered. Automatic takes the seasons, or months.",
        json_schema_extra=_DETECTIONS,
    )
    species: str = Field(
        "",
        title="Species",
        description="As the tagging list spells it. Needed only if several species were detected.",
        json_schema_extra=_DETECTIONS,
    )


class AreaOptions(HistoryOptions):
    areas: list[str] = Field(
        [],
        title="Wider areas",
        description="Gathers stations or sections into areas, such as North: S01..S14; Duncan, South: "
        "S15..S32.",
        json_schema_extra=_DETECTIONS,
    )
    two_areas: Literal["most-days", "last", "first"] = Field(
        "most-days",
        title="A fish seen in two areas on one occasion",
        description="It is placed where it was seen on the most days (the later area in a tie), last or "
        "first.",
        json_schema_extra=_DETECTIONS,
    )
    unknown_receivers: Literal["refuse", "drop"] = Field(
        "refuse",
        title="Detections that cannot be placed",
        description="Stop and name the receiver, or leave its detections out with a warning.",
        json_schema_extra=_DETECTIONS,
    )


FISH_TABLES = (
    FurtherTable(
        "tagging",
        "Tagging list",
        "A row for each fish: tag, date, and if known the area, tag expiry, species, stock and assignment "
        "probability. Without it, each fish enters at its first detection.",
    ),
    FurtherTable(
        "removals",
        "Removals",
        "Fish known to have been killed: tag and date. Rows with released = yes are not removals.",
    ),
)
PLACE_TABLES = (
    FurtherTable(
        "receivers",
        "Receivers",
        "Each receiver's area or station, with its dates in and out if it was moved. Without it, each "
        "location in the detections is an area.",
    ),
    FurtherTable("stations", "Stations", "Each station's area, if the receiver table gives stations."),
)
