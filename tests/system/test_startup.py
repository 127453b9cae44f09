"""Flags and files: what is accepted, and how the rest is refused."""

import re
import signal
import time

import pytest

from rig import law
from rig.expect import expect
from rig.loopback import LOOPBACK, free_port
from rig.paths import BIN
from rig.programs import Controller, Renderer, listen
from rig.room import LAB, LAB_FOLDER, SMALL

FLAGS = {
    "cwonder": "--configfile --listeningport --basicmode --pingrate --bind",
    "twonder": "--configfile --speakerfile --listeningport --cwonderhost --cwonderport --jackname "
    "--name --planecomp --negdelay --speedofsound --alwaysin --alwaysout --verbose --bind",
}
FILES = {
    "cwonder.xml": SMALL.cwonder_xml(2),
    "twonder.xml": SMALL.twonder_xml(),
    "array.xml": SMALL.array_xml(),
}


def command(stage, program, *flags, files=FILES):
    """A good command line, to which `flags` are added."""
    for name, text in files.items():
        stage.write(name, text)
    own = ["-s", "array.xml", "-p", free_port()] if program == "twonder" else []
    common = ["--bind", LOOPBACK, "-o", free_port(), "-c", f"{program}.xml"]
    return [BIN / program, *common, *own, *flags]


@pytest.mark.parametrize("program", FLAGS)
def test_help_lists_the_flags(stage, program):
    status, output = stage.run(BIN / program, "-h")
    assert status == 0
    assert [flag for flag in FLAGS[program].split() if flag not in output] == []


@pytest.mark.parametrize(
    "program, flags",
    [
        ("cwonder", "--nonsense"),
        ("cwonder", "--listeningport 70000"),
        ("cwonder", "--listeningport 58100x"),
        ("cwonder", "--pingrate often"),
        ("cwonder", "--configfile"),
        ("cwonder", "stray"),
        ("twonder", "--nonsense"),
        ("twonder", "--cwonderport -1"),
        ("twonder", "--planecomp 1.5"),
        ("twonder", "--negdelay 7,585"),
        ("twonder", "--negdelay nan"),
        ("twonder", "--speedofsound 0"),
    ],
)
def test_bad_flag_is_named(stage, program, flags):
    status, output = stage.run(*command(stage, program, *flags.split()))
    assert status == 2
    assert flags.split()[0] in output.splitlines()[0]


@pytest.mark.parametrize(
    "program, name, good, bad, cause",
    [
        ("cwonder", "cwonder.xml", 'x="2.4945"', 'x="1,5"', "1,5"),
        ("cwonder", "cwonder.xml", 'maxNoSources="2"', 'maxNoSources="0"', "maxNoSources"),
        ("cwonder", "cwonder.xml", "</renderpolygon>", "</polygon>", "polygon"),
        ("twonder", "twonder.xml", 'limit="2.8"', 'limit="far"', "limit"),
        ("twonder", "twonder.xml", ' reference="3.3"', "", "reference"),
        ("twonder", "array.xml", 'startx="2.4945"', 'startx="1,5"', "1,5"),
        ("twonder", "array.xml", 'startz="0.2"', 'startz="nan"', "startz"),
        ("twonder", "array.xml", 'numspeak="4"', 'numspeak="-4"', "numspeak"),
    ],
)
def test_bad_file_is_refused_with_line_and_cause(stage, program, name, good, bad, cause):
    line = FILES[name][: FILES[name].index(good)].count("\n") + 1
    files = FILES | {name: FILES[name].replace(good, bad, 1)}
    status, output = stage.run(*command(stage, program, files=files))
    assert status == 1
    assert re.search(f"{name}:{line}: .*{cause}", output), output


@pytest.mark.parametrize("program, flag", [("cwonder", "-c"), ("twonder", "-c"), ("twonder", "-s")])
def test_missing_file_is_named(stage, program, flag):
    status, output = stage.run(*command(stage, program, flag, "absent.xml"))
    assert status == 1
    assert "absent.xml" in output


def test_port_that_is_taken_is_named(stage, controller):
    status, output = stage.run(*command(stage, "cwonder", "-o", controller.port))
    assert status == 1
    assert str(controller.port) in output


def test_bind_keeps_every_socket_on_that_address(system):
    for program in (system.controller, system.renderer):
        addresses = program.process.udp_addresses()
        assert (LOOPBACK, program.port) in addresses
        assert {host for host, _ in addresses} == {LOOPBACK}


def test_stock_service_flags_do_not_flood_clients_with_pings(stage):
    controller = Controller(stage, flags=["--pingrate", 2, "--basicmode", "-v"])
    start = time.monotonic()
    client, _ = controller.subscribe()
    controller.process.wait_for("two pings", lambda: not client.drain() and client.pings >= 2)
    assert client.pings <= 2 + (time.monotonic() - start)  # one on connecting, then one a second


def test_ports_have_the_originals_names_and_no_connections(jack):
    controller = Controller(jack.stage, sources=3)
    renderer = Renderer(jack, controller.port)
    renderer.wait_until_ready(3)
    names = [f"input{n + 1}" for n in range(3)] + [f"speaker{n + 1}" for n in range(len(SMALL))]
    assert sorted(jack.ports(renderer.name)) == sorted(f"{renderer.name}:{name}" for name in names)
    assert jack.connections(renderer.outputs[0]) == jack.connections(renderer.input(0)) == []


def test_arrays_play_in_the_order_of_their_flags_and_may_be_empty(jack):
    doctype = '<!DOCTYPE speakerarray SYSTEM "absent.dtd">\n'
    parts = {"c.xml": SMALL.segments[3:], "b.xml": (), "a.xml": SMALL.segments[:3]}
    arrays = [
        jack.stage.write(name, doctype + SMALL.with_segments(segments).array_xml())
        for name, segments in parts.items()
    ]
    controller = Controller(jack.stage, flags=["-b"])
    probe = listen([Renderer(jack, controller.port, arrays=arrays)])
    controller.client.send("/WONDER/source/position3D", 0, -4.0, -1.0, 1.0)
    expect(probe, law.point(SMALL.with_segments(sum(parts.values(), ())), (-4, -1, 1)))


def test_lab_plays_from_its_files_on_two_nodes(jack):
    controller = Controller(jack.stage, flags=["-b"], config=LAB_FOLDER / "cwonder_config.xml")
    config = LAB_FOLDER / "twonder_config.xml"
    nodes = [
        Renderer(jack, controller.port, arrays=sorted(node.glob("*.xml")), config=config)
        for node in sorted(LAB_FOLDER.glob("node*"))
    ]
    assert [len(node.outputs) for node in nodes] == [104, 108]
    probe = listen(nodes, sources=[63])
    for position in [(0.4, 1.2, 2), (6, 9, 3.5), (-1.223, -1.4, 0.2)]:
        controller.client.send("/WONDER/source/position3D", 63, *position)
        expect(probe, law.point(LAB, position))


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_signal_ends_both_cleanly_while_playing(system, jack, number):
    probe = system.listen()
    system.move(0, (0, -1, 2))
    expect(probe, law.point(SMALL, (0, -1, 2)))
    assert system.renderer.process.stop(number) == 0
    assert system.controller.process.stop(number) == 0
    assert jack.ports(system.renderer.name) == []
