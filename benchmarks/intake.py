"""From bytes to a preview, against pandas reading the same file without any checks.

Each size runs in a process of its own, so that its peak memory is its own.
"""

import io
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import psutil

from app.intake.packing import pack
from app.intake.reader import read

CASES = (
    ("fish", 100_000, "csv"),
    ("fish", 1_000_000, "csv"),
    ("detections", 1_000_000, "csv"),
    ("fish", 100_000, "xlsx"),
)


def simulated(kind: str, rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    moments = pd.Timestamp("2015-01-01") + pd.to_timedelta(np.sort(rng.integers(0, 3e8, rows)), "s")
    sites = pd.Series(rng.integers(1, 400, rows)).map("Site {}".format)
    if kind == "detections":
        tags = pd.Series(rng.integers(0, 20_000, rows)).map("3DD.{:010X}".format)
        return pd.DataFrame(
            {"Tag Code": tags, "Time": moments.strftime("%m/%d/%Y %I:%M:%S %p"), "Site": sites}
        )
    lengths = rng.lognormal(5, 0.4, rows).round()
    return pd.DataFrame({
        "Station": sites,
        "Date": moments.strftime("%d/%m/%Y"),
        "Species Code": rng.choice(["BKTR", "BLTR", "CTTR"], rows),
        "Run": rng.choice(["Pass 1", "Pass 2", "Pass 3"], rows),
        "Fork Length": np.where(rng.random(rows) < 0.02, "n/a", lengths.astype(int).astype(str)),
        "Weight": (1e-5 * lengths**3 * rng.lognormal(0, 0.1, rows)).round(1),
        "Sex": rng.choice(["M", "F", ""], rows),
        "PIT": 900_226_000_000_000 + np.arange(rows),
        "Comments": rng.choice(["", "", "", "mort", "scar on left side"], rows),
    })  # fmt: skip


def write(kind: str, rows: int, path: Path) -> None:
    table = simulated(kind, rows)
    table.to_excel(path, index=False) if path.suffix == ".xlsx" else table.to_csv(path, index=False)


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(path: Path) -> tuple[int, float, float, float]:
    data, start = path.read_bytes(), time.process_time()
    reading = read(data, path.name)
    pack(reading)
    seconds, peak = time.process_time() - start, peak_megabytes()
    start = time.process_time()
    pd.read_excel(io.BytesIO(data), engine="calamine") if path.suffix == ".xlsx" else pd.read_csv(
        io.BytesIO(data)
    )
    return len(reading.checked()), seconds, time.process_time() - start, peak


def main() -> None:
    first = 0.0
    with (
        TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        for kind, rows, extension in CASES:
            path = Path(folder, f"{kind}.{extension}")
            pool.submit(write, kind, rows, path).result()
            found, seconds, reference, peak = pool.submit(measure, path).result()
            first = first or seconds
            print(
                f"{found:>9,} rows of {kind}, {extension}, {path.stat().st_size / 1e6:.0f} MB: "
                f"{seconds:.1f} CPU s, "
                f"{seconds / reference:.1f} x pandas, {seconds / first:.1f} x the first case, "
                f"peak {peak:,.0f} MB"
            )


if __name__ == "__main__":
    main()
