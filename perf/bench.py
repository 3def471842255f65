#!/usr/bin/python3
"""bdpo2-bench, for the programs in build/. See docs/benchmarking.md."""

import sys
from pathlib import Path

from sweeps.cli import main

if __name__ == "__main__":
    sys.exit(main(programs=Path(__file__).resolve().parents[1] / "build"))
