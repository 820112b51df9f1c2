"""The list of runs with 10,000 stored, against the same list with 100: python -m benchmarks.run_list."""

import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from datetime import timedelta
from pathlib import Path

import httpx
from sqlalchemy import select, text

from app.services import runs, studies
from app.services.context import open_context
from app.settings import Settings
from app.store.base import new_id, now
from app.store.models.jobs import JobDataRow, JobRow
from app.store.models.studies import RunRow
from tests.support.pages import draw_page
from tests.support.postgres import Postgres
from tests.support.servers import Server, eventually

FEW, MANY, REPEATS = 100, 10_000, 60
REQUESTS: dict[str, Callable[[Server], httpx.Response]] = {
    "API, all runs": lambda server: server.api.get("/runs"),
    "API, one study": lambda server: server.api.get("/runs?study_id=quirk-creek"),
    "Runs page": lambda server: draw_page(server, "/runs"),
}


def store_runs(settings: Settings, count: int) -> None:
    """One real run, and copies of its rows. The copies leave out the result, which no list reads."""
    with open_context(settings) as ctx:
        studies.load_examples(ctx)
        ctx.jobs.start()
        run = runs.start(ctx, "quirk-creek", replicates=1)
        eventually(lambda: runs.get(ctx, run.id).finished)
        copies = [(new_id(), now() - timedelta(hours=number)) for number in range(1, count)]
        with ctx.db.write() as session:
            for table in (JobRow.__table__, RunRow.__table__):
                row = session.execute(select(table)).mappings().one()
                session.execute(table.insert(), [{**row, "id": id, "created_at": at} for id, at in copies])
            payload = session.scalar(select(JobDataRow.payload))
            session.execute(
                JobDataRow.__table__.insert(), [{"job_id": id, "payload": payload} for id, _ in copies]
            )
            if settings.database_url:
                session.execute(text("ANALYZE"))  # As autovacuum would have, long before the 10,000th run.


def measure(folder: Path, new_database: Callable[[], str | None]) -> None:
    with ExitStack() as stack:
        servers = {}
        for count in (FEW, MANY):
            settings = Settings(data_dir=folder / str(count), database_url=new_database(), workers=0)
            store_runs(settings, count)
            servers[count] = stack.enter_context(
                Server(settings.data_dir, database_url=settings.database_url)
            )
            assert servers[count].api.get("/runs").headers["X-Total-Count"] == str(count)
        for name, request in REQUESTS.items():
            times: dict[int, list[float]] = {FEW: [], MANY: []}
            for count in (FEW, MANY) * REPEATS:
                started = time.perf_counter()
                request(servers[count]).raise_for_status()
                times[count].append(1000 * (time.perf_counter() - started))
            few, many = (statistics.median(times[count]) for count in (FEW, MANY))
            print(f"  {name:15} {few:5.1f} ms with {FEW}, {many:5.1f} ms with {MANY:,}: {many / few:.2f} x")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Postgres() as postgres:
        print("SQLite")
        measure(Path(folder), lambda: None)
        print("Postgres")
        measure(Path(folder), postgres.new_database)


if __name__ == "__main__":
    main()
