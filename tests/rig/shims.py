"""The rig's libraries for LD_PRELOAD."""

from .paths import BUILD


def shim_environment(*shims: str) -> dict[str, str]:
    """What every test's processes need, and `shims` besides."""
    return {
        "LD_LIBRARY_PATH": str(BUILD / "tests"),  # a path in LD_PRELOAD could have no spaces
        "LD_PRELOAD": ":".join(f"lib{shim}.so" for shim in ("no_metadata", *shims)),
        "ASAN_OPTIONS": "verify_asan_link_order=0",
    }


def preload(shim: str) -> list[str]:
    """Put before a command, loads one of the rig's shims into it."""
    return ["env", *(f"{name}={value}" for name, value in shim_environment(shim).items())]
