"""What the rig puts between a program and the system."""

import os
import shutil

from .paths import BUILD
from .stage import Stage


def shim_environment(*shims: str) -> dict[str, str]:
    """What every test's processes need, and `shims` besides."""
    folders = str(BUILD / "tests"), os.environ.get("LD_LIBRARY_PATH")
    return {
        "LD_LIBRARY_PATH": ":".join(filter(None, folders)),  # LD_PRELOAD would split at spaces
        "LD_PRELOAD": ":".join(f"lib{shim}.so" for shim in ("no_metadata", *shims)),
        "ASAN_OPTIONS": "verify_asan_link_order=0",
    }


def preload(shim: str) -> list[str]:
    """Put before a command, loads one of the rig's shims into it."""
    return ["env", *(f"{name}={value}" for name, value in shim_environment(shim).items())]


def hang_once(stage: Stage, tool: str) -> None:
    """The next time that the stage runs this tool, it says nothing and never ends."""
    script = f'mkdir "$0.hung" 2>/dev/null && exec sleep infinity\nexec {shutil.which(tool)} "$@"'
    stage.write(tool, f"#!/bin/sh\n{script}\n").chmod(0o755)
    stage.env["PATH"] = f"{stage.dir}:{stage.env['PATH']}"
