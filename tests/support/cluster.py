"""A real Dask scheduler and workers on loopback."""

import sys
from contextlib import ExitStack

from tests.support.postgres import free_port
from tests.support.servers import Process

DASK = (sys.executable, "-m", "dask")
ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
OTHER_VERSION = "import engine; engine.__version__ = '99.0'"


class Cluster(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self._folder, self._port = folder, free_port()
        self.address = f"tcp://127.0.0.1:{self._port}"

    def start_scheduler(self):
        self.scheduler = self._start("scheduler", "--port", str(self._port))
        self.scheduler.wait_for("Scheduler at")

    def start_worker(self, *options):
        return self._start("worker", self.address, "--nthreads", "1", *options)

    def _start(self, *arguments):
        log_file = self._folder / f"dask-{len(list(self._folder.glob('dask-*.log')))}.log"
        variables = {
            "DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0",
            "DASK_TEMPORARY_DIRECTORY": str(self._folder),
        }
        return self.enter_context(Process([*DASK, *arguments, *ON_LOOPBACK], log_file, variables))
