"""Reading the record of who changed what. Services write it with `ctx.record`."""

from dataclasses import dataclass, fields
from datetime import datetime

from app.reports.downloads import Download
from app.reports.spreadsheets import Table, to_csv
from app.services.context import Context, Permission
from app.store import accounts as store

MOST_EXPORTED = 100_000


@dataclass(frozen=True)
class Entry:
    id: int
    at: datetime
    actor_id: str
    actor_name: str
    action: str
    subject_id: str
    detail: str


COLUMNS = [field.name for field in fields(Entry)]


def entries(ctx: Context, search: str = "", before: int | None = None, limit: int = 100) -> list[Entry]:
    """Newest first. For the next page, pass the last entry's id as `before`."""
    ctx.require(Permission.ADMINISTER)
    with ctx.db.read() as session:
        rows = store.audit(session, search.strip(), before, limit)
        return [Entry(*(getattr(row, name) for name in COLUMNS)) for row in rows]


def export_file(ctx: Context, search: str = "", limit: int = MOST_EXPORTED) -> Download:
    rows = [list(vars(entry).values()) for entry in entries(ctx, search, limit=limit)]
    return Download.of("audit record", "csv", to_csv(Table(COLUMNS, rows)))
