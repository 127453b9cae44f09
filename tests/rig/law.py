"""The gain law `wonder`, from its description: what the programs are compared with."""

from dataclasses import dataclass

import numpy as np

from .analysis import Array
from .room import Point, Room

NEG_DELAY = 7.585  # metres, as in the lab; the rig's renderers get it unless told otherwise
SOUND_SPEED = 340.0


@dataclass(frozen=True)
class Drive:
    """A gain, and a delay in seconds, for each loudspeaker."""

    gains: Array
    delays: Array

    def __mul__(self, gain: float) -> "Drive":
        return Drive(self.gains * gain, self.delays)


def silence(room: Room) -> Drive:
    return Drive(np.zeros(len(room)), np.zeros(len(room)))


def _inside(room: Room, source: Point) -> bool:
    """Seen from a point within, the polygon's edges add up to a full turn."""
    corners = np.array([complex(x - source[0], y - source[1]) for x, y, _ in room.polygon])
    return bool(abs(np.angle(np.roll(corners, -1) * corners.conj()).sum()) > np.pi)


def point(
    room: Room,
    source: Point,
    inside: bool | None = None,
    negdelay: float = NEG_DELAY,
    speed: float = SOUND_SPEED,
) -> Drive:
    """A point source, behind the loudspeakers or focused. `inside` overrides the polygon."""
    inside = _inside(room, source) if inside is None else inside
    near, reference = 1.5 * room.distance, room.reference

    def spreading(d: float) -> float:
        return float(np.sqrt(reference / (reference + d) / abs(d)))

    gains, distances = [], []
    for offset, normal in zip(np.array(source) - room.positions, room.normals):
        r, ahead = float(np.linalg.norm(offset)), float(offset @ normal)
        d, window = r, 1.0
        if ahead > 0:
            u = np.clip((room.limit - r) / room.margin, 0, 1)
            d, window = -r, (1 - np.cos(np.pi * u)) / 2 if inside or r <= near else 0.0
        if window == 0:
            gains.append(0.0)
        elif r > near:
            gains.append(window * spreading(d) * abs(ahead) / r)
        else:
            ends = [spreading(-near), spreading(near)]
            gains.append(window * float(np.interp(d, [-near, near], ends)))
        distances.append(d)
    return Drive(np.array(gains), np.maximum(0, np.array(distances) + negdelay) / speed)


def plane(room: Room, source: Point, degrees: float, planecomp: float = 0.2) -> Drive:
    """A plane wave through `source`, which travels at an angle from +x towards +y."""
    direction = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0])
    spans = np.array([np.subtract(s.end, s.start) for s in room.segments for _ in range(s.count)])
    slopes = np.arctan2(spans[:, 2], np.hypot(spans[:, 0], spans[:, 1]))
    gains = np.maximum(0, room.normals @ direction) * planecomp * np.cos(slopes)
    distances = (room.positions - np.array(source)) @ direction
    return Drive(gains, np.maximum(0, distances + NEG_DELAY) / SOUND_SPEED)
