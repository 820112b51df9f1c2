"""No Docker engine is needed: the file is read, and its commands run as plain processes on loopback."""

import io
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
import zipfile
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
import yaml
from distributed.worker_memory import parse_memory_limit

from app.discovery import module_names
from app.jobs.kinds import work_of
from app.services import jobs
from app.services.context import open_context
from app.settings import Settings
from app.store.jobs import pack, unpack
from engine.work import in_process
from tests.support.everything import start_every_kind_of_job
from tests.support.postgres import free_port
from tests.support.servers import REPOSITORY, Process, eventually

COMPOSE = yaml.safe_load((REPOSITORY / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]


def test_every_service_has_a_health_check_and_only_the_web_has_a_port():
    assert all("healthcheck" in service for service in SERVICES.values())
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["web"]
    assert SERVICES["postgres"]["volumes"][0].partition(":")[0] in COMPOSE["volumes"]


def test_no_secret_has_a_default_and_workers_have_no_way_to_the_data():
    variables = [item for service in SERVICES.values() for item in service.get("environment", {}).items()]
    passwords = [value for name, value in variables if "PASSWORD" in name]
    assert passwords and all(re.fullmatch(r"\$\{\w+:\?.*\}", value) for value in passwords)
    assert not {"environment", "volumes"} & SERVICES["worker"].keys()
    assert not set(SERVICES["worker"]["networks"]) & set(SERVICES["postgres"]["networks"])


def test_dask_never_pauses_a_worker_for_its_memory():
    command = SERVICES["worker"]["command"]
    assert parse_memory_limit(command[command.index("--memory-limit") + 1], 1, logger=None) is None


def test_the_image_is_not_root_and_copies_all_that_the_wheel_needs():
    lines = [
        shlex.split(line)
        for line in re.findall(r"^(?:COPY|USER) .*", (REPOSITORY / "Dockerfile").read_text(), re.M)
    ]
    assert [line[1] for line in lines if line[0] == "USER"][-1] not in ("0", "root")
    copied = {source for line in lines if line[0] == "COPY" for source in line[1:-1]}
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert copied >= {*wheel["packages"], *wheel["force-include"], project["project"]["readme"]}


def test_the_manual_lists_every_setting():
    manual = (REPOSITORY / "docs" / "deployment.md").read_text(encoding="utf-8")
    assert [name for name in Settings.model_fields if f"`HEADWATER_{name.upper()}`" not in manual] == []


class Stack(ExitStack):
    """Starts services with each container's host name turned into loopback, and each port into a free one."""

    def __init__(self, folder, database_url):
        super().__init__()
        self._folder, self._database_url = folder, database_url
        self.ports = {port: str(free_port()) for port in ("8050", "8786", "8787")}

    def up(self, name):
        service, ports = SERVICES[name], self.ports | {"8790": str(free_port())}

        def local(text):
            text = re.sub(r"^0\.0\.0\.0$|(?<=//)scheduler", "127.0.0.1", text)
            text = re.sub(r"\$\{HEADWATER_PUBLIC_URL.*", "http://127.0.0.1:8050", text)
            text = re.sub(r"postgresql://.*", self._database_url, re.sub(r"\$\{.*", "", text))
            return re.sub(r"\b\d{4}\b", lambda port: ports.get(port[0], port[0]), text)

        def command(words):
            words = [local(word) for word in words]
            if "--host" in words:
                words[words.index("--host") + 1] = "127.0.0.1"
            return [shutil.which(words[0], path=Path(sys.executable).parent), *words[1:]]

        variables = {key: local(value) for key, value in service.get("environment", {}).items()}
        log_file = self._folder / f"{name}-{ports['8790']}.log"
        process = self.enter_context(Process(command(service["command"]), log_file, variables))
        check = command(service["healthcheck"]["test"][1:])

        def healthy():
            assert process.process.poll() is None, process.log
            return subprocess.run(check, capture_output=True).returncode == 0

        return healthy


def local_result(kind, payload):
    handed_out = []

    def mapper(function, tasks, share=1.0):
        handed_out.extend(tasks)
        return in_process(function, tasks)

    result = unpack(pack(work_of(kind)(payload, mapper)))
    assert handed_out, f"{kind} does all its work on the server"
    return result


def comparable(result):
    """An archive's contents, without the times that it gives its members."""
    if isinstance(result, bytes) and zipfile.is_zipfile(io.BytesIO(result)):
        with zipfile.ZipFile(io.BytesIO(result)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
    return result


@pytest.mark.slow
def test_the_stack_comes_up_and_gives_every_kind_of_job_its_local_result(postgres, tmp_path):
    url = postgres.new_database()
    with Stack(tmp_path, url) as stack, open_context(Settings(data_dir=tmp_path, database_url=url)) as ctx:
        started, *_ = start_every_kind_of_job(ctx)
        payloads = {kind: jobs.payload(ctx, job_id) for kind, job_id in started.items()}
        eventually(stack.up("scheduler"))
        for healthy in [stack.up(name) for name in ("worker", "worker", "web")]:
            eventually(healthy)
        api = f"http://127.0.0.1:{stack.ports['8050']}/api/v1"
        eventually(lambda: httpx.get(f"{api}/health").json()["workers"] == 2)
        assert httpx.get(f"{api}/studies").status_code == 401

        assert sorted(started) == module_names("app.jobs.kinds"), (
            "add the new kind to start_every_kind_of_job"
        )
        for kind, job_id in started.items():
            local = local_result(kind, payloads[kind])
            assert jobs.wait(ctx, job_id, 500).kind == kind
            assert comparable(jobs.result(ctx, job_id)) == comparable(local), kind
