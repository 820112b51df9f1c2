"""Writes the migration for changed models: python -m app.store.revise "Add surveys"."""

import subprocess
import sys
import tempfile
from pathlib import Path

from alembic import command

from app.settings import Settings
from app.store.database import Database
from app.store.migrate import alembic_config, migrate


def write_revision(message: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        db = Database.of(Settings(data_dir=Path(folder), database_url=None))
        migrate(db)
        with db.engine.begin() as connection:
            script = command.revision(alembic_config(connection), message, autogenerate=True)
        db.close()
    assert script is not None and not isinstance(script, list)
    for step in (["check", "--fix-only"], ["format"]):
        subprocess.run([sys.executable, "-m", "ruff", *step, "--quiet", script.path], check=True)
    print(script.path)


if __name__ == "__main__":
    write_revision(" ".join(sys.argv[1:]))
