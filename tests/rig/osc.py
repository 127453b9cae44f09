"""OSC packets, written without liblo so that the tests do not share its faults."""

import struct
from typing import Any

Message = tuple[Any, ...]  # the address, then the arguments

_NUMBERS = {"i": ">i", "f": ">f", "h": ">q", "d": ">d", "t": ">Q"}
_CONSTANTS = {"T": True, "F": False, "N": None}
_SECONDS_1900_TO_1970 = 2208988800


class Int64(int):
    """Sent as `h`; a plain int is sent as `i`."""


class Double(float):
    """Sent as `d`; a plain float is sent as `f`."""


Argument = bool | int | float | str | bytes


def _padded(raw: bytes) -> bytes:
    return raw + b"\0" * (-len(raw) % 4)


def _string(text: str) -> bytes:
    return _padded(text.encode() + b"\0")


def _sized(raw: bytes) -> bytes:
    return struct.pack(">i", len(raw)) + _padded(raw)


def _argument(value: Argument) -> tuple[str, bytes]:
    if isinstance(value, bool):
        return "T" if value else "F", b""
    if isinstance(value, str):
        return "s", _string(value)
    if isinstance(value, bytes):
        return "b", _sized(value)
    if isinstance(value, int):
        tag = "h" if isinstance(value, Int64) else "i"
    else:
        tag = "d" if isinstance(value, Double) else "f"
    return tag, struct.pack(_NUMBERS[tag], value)


def message(address: str, *args: Argument) -> bytes:
    parts = [_argument(arg) for arg in args]
    tags = "," + "".join(tag for tag, _ in parts)
    return _string(address) + _string(tags) + b"".join(body for _, body in parts)


def bundle(*packets: bytes, at: float | None = None) -> bytes:
    """Messages or further bundles, due at a time as of time.time(), or else at once."""
    time_tag = 1 if at is None else int((at + _SECONDS_1900_TO_1970) * 2**32) % 2**64
    return _string("#bundle") + struct.pack(">Q", time_tag) + b"".join(map(_sized, packets))


def _read_string(data: bytes) -> tuple[str, bytes]:
    end = data.index(b"\0")
    return data[:end].decode(errors="replace"), data[(end + 4) & ~3 :]


def _read_sized(data: bytes) -> tuple[bytes, bytes]:
    (size,) = struct.unpack_from(">I", data)
    return data[4 : 4 + size], data[(size + 7) & ~3 :]


def _read_argument(tag: str, data: bytes) -> tuple[Any, bytes]:
    if tag in _CONSTANTS:
        return _CONSTANTS[tag], data
    if tag in _NUMBERS:
        return struct.unpack_from(_NUMBERS[tag], data)[0], data[struct.calcsize(_NUMBERS[tag]) :]
    return _read_sized(data) if tag == "b" else _read_string(data)


def decode(packet: bytes) -> list[Message]:
    """The messages of a packet, with bundles flattened."""
    address, rest = _read_string(packet)
    if address == "#bundle":
        messages, rest = [], rest[8:]
        while rest:
            element, rest = _read_sized(rest)
            messages += decode(element)
        return messages
    tags, rest = _read_string(rest)
    args = []
    for tag in tags[1:]:
        value, rest = _read_argument(tag, rest)
        args.append(value)
    return [(address, *args)]
