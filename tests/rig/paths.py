"""Where the checkout and its build are."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("KLANGFELD_BUILD", "build")
BIN = BUILD / "bin"
