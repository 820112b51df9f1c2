"""Real Headwater processes on loopback."""

import os
import re
import subprocess
import sys
import time
from functools import cached_property
from pathlib import Path

import httpx
import psutil

REPOSITORY = Path(__file__).parents[2]
HEADWATER = (sys.executable, "-m", "app.cli")


def environment(**settings):
    """This process's environment, with the given Headwater settings and no others."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("HEADWATER_")}
    chosen = {
        f"HEADWATER_{name.upper()}": str(value) for name, value in settings.items() if value is not None
    }
    return {**inherited, **chosen, "PYTHONPATH": str(REPOSITORY)}


def eventually(check, timeout=120):
    """The first true value that `check` gives."""
    deadline = time.monotonic() + timeout
    while not (value := check()):
        assert time.monotonic() < deadline, f"still false after {timeout} s"
        time.sleep(0.1)
    return value


def alive(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Process:
    """A child process whose output is kept in a file."""

    def __init__(self, command, log_file, variables=None, **settings):
        self.log_file = log_file
        with log_file.open("wb") as log:
            variables = environment(**settings) | (variables or {})
            self.process = subprocess.Popen(command, stdout=log, stderr=log, env=variables)

    @property
    def log(self):
        return self.log_file.read_text(encoding="utf-8", errors="replace")

    def wait_for(self, pattern):
        def found():
            ended = self.process.poll() is not None
            match = re.search(pattern, self.log)
            assert match or not ended, self.log
            return match

        return eventually(found)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(30)
        except subprocess.TimeoutExpired:
            self.kill()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()


class Server(Process):
    """`headwater serve` on a free port. Keywords are settings."""

    def __init__(self, data_dir, *arguments, program=HEADWATER, **settings):
        data_dir.mkdir(parents=True, exist_ok=True)
        self.data_dir = data_dir
        log_file = data_dir / f"server-{time.monotonic_ns()}.log"
        settings = {"data_dir": data_dir, "port": 0, "workers": 1, **settings}
        settings.setdefault("worker_nice", os.environ.get("HEADWATER_WORKER_NICE"))
        super().__init__([*program, "serve", *arguments], log_file, **settings)

    @property
    def url(self):
        return self.wait_for(r"Headwater is at (http://\S+)\s")[1]

    @cached_property
    def api(self):
        return httpx.Client(base_url=f"{self.url}/api/v1", timeout=120, trust_env=False)

    def __enter__(self):
        try:
            assert self.url
        except BaseException:
            self.kill()
            raise
        return self
