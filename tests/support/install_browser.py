"""Makes sure that the browser tests have a Chromium: the system's, Debian's, or Playwright's own."""

import os
import shutil
import subprocess
import sys

APT = (
    ["apt-get", "update", "-qq"],
    ["apt-get", "install", "-qq", "-y", "--no-install-recommends", "chromium"],
)


def succeeds(*commands):
    environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    return all(subprocess.run(command, env=environment).returncode == 0 for command in commands)


def install():
    if shutil.which("chromium"):
        return True
    if shutil.which("apt-get") and os.geteuid() == 0 and succeeds(*APT, ["chromium", "--version"]):
        return True
    return succeeds([sys.executable, "-m", "playwright", "install", "chromium"])


if __name__ == "__main__" and not install():
    sys.exit("No Chromium could be installed. Put one on the PATH, as with: sudo apt-get install chromium")
