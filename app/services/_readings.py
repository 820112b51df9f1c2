"""A survey's reading: made at once for a small file, and by a job for a large one."""

from typing import TYPE_CHECKING, Any

from sqlalchemy.orm import Session

from app.intake.choices import Choices
from app.services import jobs
from app.services.context import Context, Permission
from app.store import surveys
from app.store.models.surveys import SurveyRow

if TYPE_CHECKING:
    from app.intake.reading import Reading

# A larger file is read by a worker, so that it never holds up the server. Workbooks are compressed.
LARGEST_READ_AT_ONCE = 2_000_000
_WORKBOOK_GROWTH = 6


def read_if_small(
    data: bytes, file_name: str, choices: Choices, remembered: dict[str, Any]
) -> tuple["Reading", bytes] | None:
    from app.intake.files.workbook import unpacked_size
    from app.intake.packing import pack
    from app.intake.reader import read

    if max(len(data), unpacked_size(data) / _WORKBOOK_GROWTH) > LARGEST_READ_AT_ONCE:
        return None
    earlier = {signature: Choices(**saved) for signature, saved in remembered.items()}
    reading = read(data, file_name, choices, remembered=earlier)
    return reading, pack(reading)


def keep_reading(
    ctx: Context, session: Session, row: SurveyRow, outcome: tuple["Reading", bytes] | dict[str, Any]
) -> None:
    """Stores a finished reading, or queues the job whose payload this is."""
    surveys.drop_job(session, row)
    if isinstance(outcome, dict):
        access: dict[str, Any] = {"needs": Permission.EDIT_SURVEYS, "readers": Permission.READ_SURVEYS}
        row.job_id = jobs.submit(
            ctx, "read_survey", outcome, label="Read a survey", subject_id=row.id, **access
        )
        row.kind = row.rows = None
        surveys.set_reading(session, row.id, outcome["choices"], None)
    else:
        reading, packed = outcome
        row.kind, row.rows, row.job_id = reading.kind, len(reading.table), None
        surveys.set_reading(session, row.id, reading.choices.model_dump(), packed)
