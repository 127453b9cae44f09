"""klangfeld room rate, against what theory gives on a regular ring."""

import numpy as np
import pytest

from rig.paths import BIN


def rate(stage, *flags):
    status, log = stage.run(BIN / "klangfeld", "room", "rate", *flags)
    assert status == 0, log
    return log.splitlines()


def table(stage, *flags):
    """Mean and extreme of energy, rV, rE and error, by method and region."""
    rows = map(str.split, rate(stage, *flags)[2:])
    return {(method, over): list(map(float, rest)) for method, over, *rest in rows}


@pytest.mark.parametrize("order", [1, 3])
def test_a_ring_reaches_the_limit_of_its_order(stage, order):
    rows = table(stage, "ring:8", "--set", f"/ambisonics/order {order}")
    limit = np.cos(np.pi / (2 * order + 2))
    assert rows["ambisonics", "horizon"][1:] == pytest.approx([0, *[limit] * 4, 0, 0], abs=2e-3)
    assert rows["vbap", "horizon"][5] == pytest.approx(np.cos(np.pi / 8), abs=2e-3)
    assert {method for method, _ in rows} == {"dbap", "vbap", "ambisonics"}


def test_the_iem_cube_at_third_order(stage):
    row = table(stage, "iem-cube", "--set", "/ambisonics/order 3")["ambisonics", "upper"]
    assert row[1] <= 2.5 and row[4] >= 0.82 and row[6] < 4


def test_csv_has_every_direction_and_a_wfs_room_has_wfs(stage):
    head, *rows = rate(stage, "lab", "--csv")
    assert head == "method,azimuth,elevation,energy,rV,rE,error"
    assert len(rows) == 4 * 91 * 180 and rows[0].startswith("wfs,-179,-89,")


@pytest.mark.parametrize("name, mark", [("map.png", b"PNG"), ("map.svg", b"<svg")])
def test_maps(stage, name, mark):
    rate(stage, "quad", "-o", name)
    assert mark in (stage.dir / name).read_bytes()[:200]


@pytest.mark.parametrize("line", ["/ambisonics/order 9", "/project/save", ""])
def test_a_bad_setting_is_named(stage, line):
    status, log = stage.run(BIN / "klangfeld", "room", "rate", "quad", "--set", line)
    assert status == 1 and f'--set "{line}"' in log
