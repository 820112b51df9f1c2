"""Regenerates the images of the manual: `python -m tests.support.screenshots`."""

import tempfile
from pathlib import Path

from tests.support.browser import Visitors, chromium, settle
from tests.support.servers import REPOSITORY, Server

SHOTS = {
    "regulations": "/regulations?study=upper-fraser&regulation=one-over-50",
    "fishery": "/fishery?study=quirk-creek&population=bull",
}


def main():
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder)) as server,
        chromium() as browser,
        Visitors(browser) as visitors,
    ):
        page = visitors(server.url, height=960)
        for name, address in SHOTS.items():
            page.goto(address)
            settle(page)
            page.screenshot(path=REPOSITORY / "docs" / "images" / f"{name}.png")
        assert not visitors.faults, visitors.faults


if __name__ == "__main__":
    main()
