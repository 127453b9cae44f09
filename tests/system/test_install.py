"""What is installed works by itself: from the package, from a prefix, and without the checkout."""

import os
import re
import shlex
import shutil
import socket
import subprocess
from http.client import HTTPConnection

import numpy as np
import pytest

from rig import wav
from rig.analysis import impulse, tone
from rig.jack import Jack
from rig.loopback import LOOPBACK, free_port
from rig.paths import BUILD, ROOT
from rig.probe import Probe

PROGRAMS = [page.stem for page in ROOT.glob("docs/man/*.1")]


def do(stage, *argv, **env):
    """Unlike the stage's own `run`, it waits for as long as a build takes."""
    done = subprocess.run(
        list(map(str, argv)), cwd=stage.dir, env=stage.env | env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def sanitizer_flags():
    """A program that loads a sanitized library needs them too."""
    names = re.search(r"KLANGFELD_SANITIZE:\w+=(.*)", (BUILD / "CMakeCache.txt").read_text())[1]
    return [f"-fsanitize={names}"] if names else []


def check_files(stage, prefix, foreign):
    files = [path for path in prefix.rglob("*") if path.is_file()]
    assert all(path.resolve().is_relative_to(prefix) for path in prefix.rglob("*"))
    for path in files:
        content = path.read_bytes()
        if b"__asan_init" in content or b"__ubsan_handle" in content:
            content = re.sub(rb"/[^\0]*\.[ch]\0", b"", content)  # their reports name the sources
        for folder in foreign:
            assert not re.search(rb"(?<![\w.}-])%b\b" % re.escape(bytes(folder)), content), path
    for name in PROGRAMS:
        assert do(stage, prefix / "bin" / name, "--version").startswith(name)
        assert prefix / f"share/man/man1/{name}.1" in files
        assert prefix / f"share/bash-completion/completions/{name}" in files
    assert prefix / "share/doc/klangfeld/docs/pictures/page.png" in files


def check_units(prefix, final, room):
    """`final` is where the prefix is meant to end up."""
    units = list(prefix.glob("lib/systemd/system/*.service"))
    assert len(units) == 3
    for text in (unit.read_text() for unit in units):
        assert f"ROOM={room}\n" in text
        for key in "ExecStart=", "Documentation=file://":
            assert (prefix / re.search(f"{key}{re.escape(str(final))}/(\\S+)", text)[1]).is_file()


def check_room(stage, prefix):
    """The example room, as the programs find it without flags."""
    config = prefix / "etc/wonder"
    shutil.copytree(prefix / "share/klangfeld/config/lab", config)
    shutil.copy(config / "node2/twonder_speakerarray2.xml", config / "twonder_speakerarray.xml")
    jack, name = Jack.start(stage), stage.unique("twonder")
    port, web = free_port(), free_port(kind=socket.SOCK_STREAM)
    flags = "-b", "--sources", 1, "-o", port, "--web", web
    controller = stage.start(prefix / "bin/cwonder", "--bind", LOOPBACK, *flags)
    controller.wait_for("it listens", controller.udp_addresses)
    flags = "-p", port, "-o", free_port(), "-j", name
    renderer = stage.start(prefix / "bin/twonder", "--bind", LOOPBACK, *flags)
    renderer.wait_for("it has its ports", lambda: f"{name}:input1" in jack.ports())
    do(stage, prefix / "bin/klangfeld", "send", "--port", port, "/source/position3D", 0, 0, -1, 0)
    probe = Probe(stage, impulse(), [f"{name}:input1"], [f"{name}:speaker1"])
    renderer.wait_for("it sounds", lambda: np.abs(probe.read(probe.now, 8192)).max() > 0.01)

    page = ROOT / "src/cwonder/page"
    for route in "", *(path.name for path in page.glob("[!.]*")):
        connection = HTTPConnection(LOOPBACK, web, timeout=30)
        connection.request("GET", f"/{route}")
        answer = connection.getresponse()
        assert answer.status == 200 and answer.read(), route
        connection.close()


def check_bounce(stage, prefix):
    score = prefix / "share/klangfeld/config/demo/demo.score"
    wav.write(stage.dir / "in.wav", 0.1 * tone(500)[:4800])
    flags = "-i", "in.wav", "--format", "binaural", "-o", "out.wav"
    do(stage, prefix / "bin/klangfeld", "bounce", "quad", score, *flags)
    ears, _ = wav.read(stage.dir / "out.wav")
    assert len(ears) == 2 and np.abs(ears).max() > 1e-3


def check_library(stage, prefix, flags):
    """Builds the manual's example both ways."""
    page = (prefix / "share/doc/klangfeld/docs/install.md").read_text()
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    stage.write("pan.c", blocks["c"])
    stage.write("CMakeLists.txt", blocks["cmake"])
    (library,) = prefix.rglob("libklangfeld.so")
    search = {"PKG_CONFIG_PATH": library.parent / "pkgconfig"}
    found = shlex.split(do(stage, "pkg-config", "--cflags", "--libs", "klangfeld", **search))
    do(stage, "cc", "-Wall", "-Wextra", "-Werror", *flags, "pan.c", "-o", "pan", *found)
    do(stage, "cmake", "-B", "b", f"-DCMAKE_PREFIX_PATH={prefix}", CFLAGS=" ".join(flags))
    do(stage, "cmake", "--build", "b")
    libraries = f"{library.parent}:{stage.env['LD_LIBRARY_PATH']}"
    for said in do(stage, "./pan", LD_LIBRARY_PATH=libraries), do(stage, "b/pan"):
        assert said == "left 0.50, right 0.00\n" and said in page


def check_all(stage, prefix, foreign, flags):
    stage.env.pop("KLANGFELD_BUILD", None)
    check_files(stage, prefix, foreign)
    check_bounce(stage, prefix)
    check_library(stage, prefix, flags)
    check_room(stage, prefix)


def test_the_package(stage):
    out = stage.dir / "cpack"
    fast = "-D", "CPACK_DEBIAN_COMPRESSION_TYPE=none"
    do(stage, "cpack", "-G", "DEB", "--config", BUILD / "CPackConfig.cmake", "-B", out, *fast)
    (package,) = out.glob("klangfeld_*.deb")
    depends = set(re.split(r"[\s,]+", do(stage, "dpkg-deb", "-f", package, "Depends")))
    hrtfs = do(stage, "dpkg-query", "-S", "/usr/share/libmysofa/default.sofa").split(":")[0]
    assert {"jackd2", "liblo7", "libsndfile1", hrtfs} <= depends
    do(stage, "dpkg-deb", "-x", package, "root")
    shutil.rmtree(out)
    assert os.listdir(stage.dir / "root") == ["usr"]
    check_units(stage.dir / "root/usr", "/usr", "/etc/wonder")
    check_all(stage, stage.dir / "root/usr", [ROOT, BUILD, stage.dir], sanitizer_flags())


def test_a_prefix_that_is_then_moved(stage):
    first, second = stage.dir / "first", stage.dir / "second"
    do(stage, "cmake", "--install", BUILD, "--prefix", "first")
    check_units(first, first, first / "etc/wonder")
    shutil.rmtree(first / "lib/systemd")
    check_all(stage, first.rename(second), [ROOT, BUILD, first], sanitizer_flags())


def test_the_links_of_the_installed_manual_hold(stage):
    do(stage, "cmake", "--install", BUILD, "--prefix", "prefix")
    manual = stage.dir / "prefix/share/doc/klangfeld"
    for page in manual / "README.md", *manual.glob("docs/*.md"):
        for link in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text()):
            assert (page.parent / link).exists(), f"{page.name} links to {link}"


@pytest.mark.slow
def test_a_clone_that_is_built_without_cmocka_and_then_deleted(stage):
    clone, prefix = stage.dir / "clone", stage.dir / "prefix"
    do(stage, "git", "clone", ROOT.as_uri(), clone)
    tool = stage.write("pkg-config", '#!/bin/sh\ncase "$*" in *cmocka*) exit 1; esac\n'
                       'exec pkg-config "$@"\n')
    tool.chmod(0o755)
    said = do(stage, "cmake", "-S", clone, "-B", clone / "build", PKG_CONFIG=tool)
    assert "Skipping the unit tests" in said
    do(stage, "cmake", "--build", clone / "build", "--parallel", os.cpu_count())
    do(stage, "cmake", "--install", clone / "build", "--prefix", prefix)
    shutil.rmtree(clone)
    check_units(prefix, prefix, prefix / "etc/wonder")
    check_all(stage, prefix, [ROOT, clone], [])
