"""What was measured, and where."""

import hashlib
import os
import platform
import re
import subprocess
from pathlib import Path


def digest_of(binary: str) -> str:
    return hashlib.sha256(Path(binary).read_bytes()).hexdigest()


def describe_machine() -> str:
    model = re.search(r"^model name\s*:\s*(.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    gibibytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    cores = len(os.sched_getaffinity(0))
    return (f"{model[1] if model else platform.machine()}, {cores} usable core{'s' * (cores > 1)}, "
            f"{gibibytes:.1f} GiB, {platform.system()} {platform.release()}")


def commit_of(binary: str) -> str:
    """That of the checkout in which the binary was built. An installed one has only its version to tell."""
    folder = Path(binary).resolve().parent
    command = [binary, "--version"]
    if (folder / "CMakeCache.txt").exists():
        command = ["git", "-C", str(folder), "describe", "--always", "--dirty", "--abbrev=12"]
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"
