"""Backup and restore. For the operator at the machine: they take settings, and no route leads here."""

import os
import tempfile
import zipfile
import zlib
from contextlib import closing
from pathlib import Path

from app.errors import Conflict, NotFound
from app.settings import Settings
from app.store import backup
from app.store.database import Database
from engine.errors import InputError


def back_up(settings: Settings, target: Path) -> dict[str, int]:
    """The file appears under its name only when it is whole, and only its owner can read it."""
    if target.exists():
        raise Conflict(f"{target} already exists.", "Choose another name.")
    if settings.sqlite_file and not settings.sqlite_file.exists():
        raise NotFound(f"There is no Headwater database in {settings.data_dir}.", "Check --data-dir.")
    try:
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".partial-") as folder:
            partial = Path(folder) / target.name
            partial.touch(mode=0o600)
            with closing(Database.of(settings)) as db, partial.open("wb") as file:
                counts = backup.dump(db, file)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
    except OSError as error:
        raise InputError(f"{target} cannot be written ({error.strerror}).", "Choose another place.") from None
    return counts


def restore(settings: Settings, source: Path, *, replace: bool = False) -> dict[str, int]:
    try:
        with source.open("rb") as file, closing(Database.of(settings)) as db:
            return backup.load(db, file, replace=replace)
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        KeyError,
        NotImplementedError,
        OSError,
        TypeError,
        ValueError,
    ):
        cause = f"{source} is not a Headwater backup, or it is damaged. Nothing was changed."
        raise InputError(cause, "Use a file that `headwater backup` wrote.") from None
