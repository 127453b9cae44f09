"""A WONDER installation, read and written independently of the programs."""

import xml.etree.ElementTree as ET
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from .analysis import Array
from .paths import ROOT

Point = tuple[float, float, float]


def _point(element: ET.Element, prefix: str = "") -> Point:
    x, y, z = (float(element.attrib[prefix + axis]) for axis in "xyz")
    return x, y, z


def _attributes(point: Point, prefix: str = "") -> str:
    return " ".join(f'{prefix}{axis}="{value}"' for axis, value in zip("xyz", point))


@dataclass(frozen=True)
class Segment:
    count: int
    start: Point
    end: Point
    normal: Point


def read_array(path: Path) -> tuple[Segment, ...]:
    return tuple(
        Segment(int(s.attrib["numspeak"]), *(_point(s, key) for key in ("start", "end", "normal")))
        for s in ET.parse(path).iter("segment")
    )


@dataclass(frozen=True)
class Room:
    name: str
    polygon: tuple[Point, ...]
    segments: tuple[Segment, ...]
    limit: float
    margin: float
    distance: float
    reference: float

    @staticmethod
    def read(folder: Path) -> "Room":
        """Loudspeakers come in the order of the nodes' folders and their array files."""
        (polygon,) = ET.parse(folder / "cwonder_config.xml").iter("renderpolygon")
        settings = ET.parse(min(folder.glob("**/twonder_config.xml"))).getroot()
        arrays = sorted(folder.glob("*/**/twonder_speakerarray*.xml"))
        return Room(
            polygon.attrib["roomname"],
            tuple(map(_point, polygon.iter("point"))),
            tuple(segment for path in arrays for segment in read_array(path)),
            **{key: float(value) for child in settings for key, value in child.items()},
        )

    def with_segments(self, segments: Iterable[Segment]) -> "Room":
        return replace(self, segments=tuple(segments))

    def __len__(self) -> int:
        return sum(segment.count for segment in self.segments)

    @property
    def positions(self) -> Array:
        return np.vstack([np.linspace(s.start, s.end, s.count) for s in self.segments])

    @property
    def normals(self) -> Array:
        return np.array([s.normal for s in self.segments for _ in range(s.count)], "f8")

    def array_xml(self) -> str:
        rows = (
            f'<segment id="{number}" numspeak="{s.count}" winwidth="0" '
            f'{_attributes(s.start, "start")} {_attributes(s.end, "end")} '
            f'{_attributes(s.normal, "normal")}/>\n'
            for number, s in enumerate(self.segments, 1)
        )
        return f'<speakerarray>\n{"".join(rows)}</speakerarray>\n'

    def cwonder_xml(self, sources: int) -> str:
        points = "".join(f"<point {_attributes(point)}/>\n" for point in self.polygon)
        return (
            f'<cwonder_config>\n<settings projectpath="projects" maxNoSources="{sources}"/>\n'
            f'<renderpolygon roomname="{self.name}">\n{points}</renderpolygon>\n</cwonder_config>\n'
        )

    def twonder_xml(self) -> str:
        return (
            f'<twonder_config>\n<focus limit="{self.limit}" margin="{self.margin}"/>\n'
            f'<speakers distance="{self.distance}" reference="{self.reference}"/>\n'
            "</twonder_config>\n"
        )


LAB_FOLDER = ROOT / "config/lab"
LAB = Room.read(LAB_FOLDER)
# The lab's 208 channels without the floor loudspeakers.
RING = LAB.with_segments(LAB.segments[:26])
# A module of each wall, the one at y = 0 first, and the floor loudspeakers: quick to start.
SMALL = LAB.with_segments(LAB.segments[index] for index in (23, 3, 9, 16, 26))
