"""One description of a room serves the controller and every node."""

import pytest

from rig import law
from rig.analysis import impulse
from rig.cluster import Cluster
from rig.expect import expect
from rig.loopback import LOOPBACK, free_port
from rig.paths import BIN
from rig.probe import Probe
from rig.room import LAB, LAB_FOLDER, SMALL
from rig.wait import wait_for


def test_room_file_is_all_that_the_programs_need(jack):
    cables = '<connect from="speaker1" to="system:playback_1" count="2"/>'
    cluster = Cluster(jack.stage, extra=cables)
    cluster.controller()
    for node in "ab":
        cluster.renderer(node)
    probe = cluster.listen(jack)
    for position in [(0.4, 1.2, 2), (6, 9, 3.5)]:
        cluster.place(position)
        expect(probe, law.point(SMALL, position))
    wanted = {cluster.outputs(node)[1] for node in "ab"}
    wait_for("the cables", lambda: set(jack.connections("system:playback_2")) == wanted)


@pytest.mark.parametrize("imported", [False, True], ids=["folder", "imported"])
def test_wonder_folder_is_a_room(jack, imported):
    stage, room, port = jack.stage, LAB_FOLDER, free_port()
    if imported:
        room = stage.dir / "room.xml"
        assert stage.run(BIN / "klangfeld", "room", "import", LAB_FOLDER, "-o", room)[0] == 0
    common, name = ("--bind", LOOPBACK, "--room", room), stage.unique("node")
    controller = stage.start(BIN / "cwonder", *common, "-o", port, "-b", "--sources", 1)
    controller.wait_for("it listens", controller.udp_addresses)
    stage.start(
        *(BIN / "twonder", *common, "--node", "node1", "-j", name, "-o", free_port()),
        *("-i", LOOPBACK, "-p", port, "--negdelay", law.NEG_DELAY),
    )
    outputs = [f"{name}:speaker{n + 1}" for n in range(104)]
    probe = Probe(stage, impulse(), [f"{name}:input1"], outputs)
    stage.client(port).send("/source/position3D", 0, 0.4, 1.2, 2.0)
    whole = law.point(LAB, (0.4, 1.2, 2))
    expect(probe, law.Drive(whole.gains[:104], whole.delays[:104]))


def test_renderer_with_another_room_is_reported(jack):
    cluster = Cluster(jack.stage)
    controller = cluster.controller()
    text = cluster.file.read_text().replace('reference="3.3"', 'reference="4"')
    cluster.renderer("a")
    cluster.renderer("b", room=jack.stage.write("other.xml", text))
    wait_for("the report", lambda: cluster.is_in("ok", "a") and cluster.is_in("other-room", "b"))
    lines = controller.log.splitlines()
    assert any(cluster.names["b"] in line and "room" in line for line in lines)
    _, table = jack.stage.run(BIN / "klangfeld", "status", "--port", cluster.port)
    assert f"{cluster.names['b']} has another room" in table


def test_unknown_node_is_named(stage):
    cluster = Cluster(stage)
    renderer = cluster.renderer("a", "--node", "absent")
    assert renderer.wait() == 1
    assert "absent" in renderer.log
