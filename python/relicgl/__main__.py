"""`python -m relicgl`: the relicgl command, whose `run` also takes a Python script or `-m MODULE`."""

from __future__ import annotations

import os
import subprocess
import sys
from importlib import metadata

from . import _IN_USE


def _command() -> str:
    """The command of this installation, whether or not its folder is on PATH."""
    for file in metadata.files("relicgl") or []:
        if file.name in ("relicgl", "relicgl.exe"):
            return str(file.locate())
    raise SystemExit("relicgl: the command is missing; install the package again")


def _command_line(arguments: list[str]) -> list[str]:
    if arguments[:1] != ["run"]:
        return [_command(), *arguments]
    os.environ[_IN_USE] = "1"
    for at, word in enumerate(arguments):
        if word == "-m" or word.lower().endswith((".py", ".pyw")):
            before = [it for it in arguments[1:at] if it != "--"]
            if before and os.path.basename(before[-1]).startswith("python"):
                break
            script = [sys.executable, *arguments[at:]]
            return [_command(), "run", *before, "--", *script] if before else script
    return [_command(), *arguments]


if __name__ == "__main__":
    line = _command_line(sys.argv[1:])
    if sys.platform == "win32":
        sys.exit(subprocess.call(line))
    os.execv(line[0], line)
