"""WAV files of 32-bit floats, read and written independently of the programs."""

import struct
from pathlib import Path

import numpy as np

from .analysis import Array


def write(path: Path, rows: Array, rate: int = 48000) -> Path:
    """One row per channel."""
    rows = np.atleast_2d(rows)
    data, frame = rows.T.astype("<f4").tobytes(), 4 * len(rows)
    form = struct.pack("<4sIHHIIHH", b"fmt ", 16, 3, len(rows), rate, rate * frame, frame, 32)
    body = b"WAVE" + form + struct.pack("<4sI", b"data", len(data)) + data
    path.write_bytes(struct.pack("<4sI", b"RIFF", len(body)) + body)
    return path


def read(path: Path) -> tuple[Array, int]:
    """One row per channel, and the rate."""
    content, chunks, at = path.read_bytes(), {}, 12
    assert struct.unpack_from("<4sI4s", content) == (b"RIFF", len(content) - 8, b"WAVE")
    while at < len(content):
        name, size = struct.unpack_from("<4sI", content, at)
        chunks[name] = content[at + 8:][:size]
        at += 8 + size + size % 2
    kind, channels, rate, _, _, bits = struct.unpack_from("<HHIIHH", chunks[b"fmt "])
    assert (kind, bits) == (3, 32) and b"PEAK" not in chunks
    return np.frombuffer(chunks[b"data"], "<f4").reshape(-1, channels).T.astype("f8"), rate
