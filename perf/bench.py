#!/usr/bin/python3
"""Runs benchmark sweeps and reports on them. See docs/benchmarking.md."""

import sys

from sweeps.cli import main

if __name__ == "__main__":
    sys.exit(main())
