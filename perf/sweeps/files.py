"""Reading and writing the runner's own files."""

import json
import os
import sys
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1
COMMAND = Path(sys.argv[0]).resolve()


class UsageError(Exception):
    """Its message is ready to show."""


def warn(message: str) -> None:
    print(f"{COMMAND.name}: {message}", file=sys.stderr)


def write_text(path: Path, text: str) -> None:
    """Replaces the file in one step, so that an interruption never leaves half of it."""
    draft = path.with_name(f"{path.name}.{os.getpid()}.tmp")
    try:
        with open(draft, "w", newline="", encoding="utf-8", errors="backslashreplace") as file:
            file.write(text)
            file.flush()
            os.fsync(file)
        draft.replace(path)
    except OSError as error:
        raise UsageError(f"{path}: cannot write the file: {error.strerror}") from error
    finally:
        draft.unlink(missing_ok=True)


def write_json(path: Path, content: dict[str, Any]) -> None:
    write_text(path, json.dumps({"version": FORMAT_VERSION, **content}, indent=1) + "\n")


def read_json(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{path}: not JSON: {error}") from error
    if not isinstance(content, dict) or content.pop("version", None) != FORMAT_VERSION:
        raise UsageError(f"{path}: not in format version {FORMAT_VERSION}")
    return content
