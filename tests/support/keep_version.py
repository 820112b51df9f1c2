"""Keeps this version's database, backup, study file and public names, for later versions to honour.

Run it at each release: python -m tests.support.keep_version
"""

import json
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from app.examples.catalogue import load_example
from app.services import backups, decisions, jobs, runs
from app.services.context import open_context
from app.settings import SQLITE_FILE, Settings
from engine import __version__
from engine.decision.tools import TOOLS
from engine.study import write_study
from tests.support.everything import store_one_of_everything
from tests.support.public_names import one_a_line, public_names
from tests.support.servers import REPOSITORY
from tests.support.surface import surface

VERSIONS = REPOSITORY / "tests" / "versions"


def keep(folder):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        settings = Settings(data_dir=Path(scratch), database_url=None, dask_scheduler=None, workers=0)
        with open_context(settings) as ctx:
            ctx.jobs.start()
            known = store_one_of_everything(ctx)
            for tool in TOOLS:  # Each stores a result of its own shape.
                few = {"replicates": 4} if "replicates" in TOOLS[tool].options.model_fields else {}
                jobs.finish(ctx, decisions.start(ctx, known["study_id"], tool, few).id)
            known["harvest"] = runs.results(ctx, known["run_id"]).figure("harvest", "current").value
        backups.back_up(settings, folder / "backup.zip")
        with closing(sqlite3.connect(settings.data_dir / SQLITE_FILE)) as database:
            database.execute("VACUUM INTO ?", [str(folder / SQLITE_FILE)])
    (folder / "known.json").write_text(json.dumps(known, indent=2) + "\n")
    (folder / "surface.txt").write_text("\n".join(surface()) + "\n", encoding="utf-8")
    (folder / "python.json").write_text(one_a_line(public_names()))
    (folder / "study.toml").write_text(write_study(load_example("upper-fraser")), encoding="utf-8")


if __name__ == "__main__":
    keep(VERSIONS / __version__)
