"""Small surveys of tagged fish, and a fishery with a past."""

import pandas as pd

from tests.support.studies import TROUT, pond

QUICK = {"chains": 2, "warmup": 200, "draws": 300}


def histories_of(counts):
    """A tidy table from such as {"101": 12}. A dot is an occasion with no sampling."""
    rows = [
        (history, occasion, None if state == "." else state, count)
        for history, count in counts.items()
        for occasion, state in enumerate(history, 1)
    ]
    return pd.DataFrame(rows, columns=["tag", "occasion", "state", "count"])


def sheet(text):
    """A further table of text, from lines separated by semicolons."""
    header, *rows = [[cell.strip() for cell in line.split(",")] for line in text.split(";")]
    return pd.DataFrame(rows, columns=header)


def detections_of(text):
    rows = sheet(f"tag,time,location;{text}")
    return rows.assign(time=pd.to_datetime(rows["time"], format="ISO8601"))


def fished_pond(sd=0.0, values=None):
    """A pond that was closed until 2005, and then fished harder and harder until 2019."""
    efforts = [0] * 5 + [300] * 5 + [900] * 10
    past = [{"year": 2000 + i, "effort_hours": hours} for i, hours in enumerate(efforts)]
    return pond({f"{TROUT}.recruitment.sd": sd, **(values or {})}, current=(), history={"years": past})
