"""The control page in headless Chromium, used with mouse, fingers and keys."""

import math
import os
import signal
import socket
import time

import pytest
from pytest import approx
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

from rig import law
from rig.analysis import tone
from rig.browser import Page, chromium
from rig.cluster import HALVES, Cluster
from rig.expect import expect
from rig.loopback import free_port
from rig.room import SMALL
from rig.wait import wait_for

POSITION = "/source/position3D"
LEFT, RIGHT = (-1.5, -0.5, 2), (1.5, 4, 2)
TABLET = {"size": (768, 1024), "touch": True}


class Site(Cluster):
    """A controller with a page, and a source at LEFT."""

    def __init__(self, stage, browser, *flags):
        super().__init__(stage)
        self.browser, self.web = browser, free_port(kind=socket.SOCK_STREAM)
        self.start(*flags)
        self.client.send("/source/activate", 0)
        self.move(LEFT)
        self.client.drain()

    def start(self, *flags):
        self.process = self.controller("--web", self.web, *flags)
        self.client.drain()

    def open(self, **options):
        page = Page(self.browser, self.web, **options)
        self.stage.callback(page.close)
        return page

    def add_second(self):
        self.client.do("/source/activate", 1)
        self.client.do(POSITION, 1, *RIGHT)

    def get(self, address, *owner):
        return self.client.query(address, *owner)[-1][1 + len(owner) :]

    def expect(self, wanted, *query, within=0.03):
        wait_for(f"{wanted} in {query}", lambda: self.get(*query) == approx(wanted, abs=within))


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        yield driver


@pytest.fixture
def site(stage, browser):
    return Site(stage, browser)


def shifted(pixel, x=0, y=0):
    return pixel[0] + x, pixel[1] + y


def test_dragging_a_source_moves_its_sound(jack, site):
    site.renderer("a"), site.renderer("b")
    wait_for("both", lambda: site.is_in("ok"))
    probe, page, goal = site.listen(jack), site.open(), (1.2, -0.8, 2)
    expect(probe, law.point(SMALL, LEFT))
    page.drag((page.marker(0), page.pixel(goal)))
    site.expect(goal, POSITION, 0, within=0.015)
    expect(probe, law.point(SMALL, site.get(POSITION, 0)))


def test_loudspeakers_light_up_and_a_lost_renderer_raises_the_alarm(jack, site):
    page = site.open()
    page.wait_for_text("#alarm", "No renderer is connected")
    site.renderer("a")
    second = site.renderer("b")
    wait_for("calm", lambda: not page.text("#alarm"))
    speaker = SMALL.positions[0]
    dark = page.colour(speaker)[1]
    site.listen(jack, "a", tone(1000))
    wait_for("light", lambda: page.colour(speaker)[1] > dark + 30)

    second.stop(signal.SIGKILL)
    page.wait_for_text("#alarm", f"{site.names['b']} is lost")
    page.wait_for_text("#alarm", f"loudspeakers {len(HALVES['a']) + 1}–{len(SMALL)}")
    assert "Fault" in page.driver.title
    red, green, _ = page.colour(SMALL.positions[len(HALVES["a"])])
    assert red > 2 * green
    site.renderer("b")
    wait_for("calm", lambda: not page.text("#alarm"))


def test_fingers_move_two_sources_raise_one_and_zoom(site):
    site.add_second()
    page = site.open(**TABLET)
    page.drag((page.marker(0), shifted(page.marker(0), 4)))
    page.wait_for_value("Position x", "-1.5")
    goals = (-1, 1, 2), (1, 2, 2)
    page.drag(*((page.marker(i), page.pixel(goal)) for i, goal in enumerate(goals)))
    site.expect(goals[0], POSITION, 0)
    site.expect(goals[1], POSITION, 1)
    page.drag((page.middle("Height"), shifted(page.middle("Height"), y=-60)))
    wait_for("height", lambda: site.get(POSITION, 1)[2] > 2.5)

    empty = page.pixel((0, 4.5, 2))
    page.drag(*((shifted(empty, 20 * side), shifted(empty, 40 * side)) for side in (-1, 1)))
    wait_for("the zoom", lambda: page.evaluate("view.camera.zoom") == approx(2, rel=0.05))


def test_keys_move_a_source(site):
    page = site.open()
    page.marker(0)
    page.find("#canvas").send_keys("n", Keys.RIGHT * 5, Keys.PAGE_DOWN, Keys.SHIFT, Keys.UP)
    site.expect((-1, 0.5, 1.9), POSITION, 0, within=1e-4)


def test_3d_view_turns_and_sources_follow_the_mouse_in_it(site):
    page = site.open()
    page.click("3D")
    before, empty = page.marker(0), shifted(page.middle("#canvas"), 200, -250)
    page.drag((empty, shifted(empty, -100, 20)))
    assert math.dist(before, page.marker(0)) > 20
    page.drag((page.marker(0), page.pixel(RIGHT)))
    site.expect(RIGHT, POSITION, 0, within=0.05)
    page.drag((page.marker(0), shifted(page.marker(0), y=-80)), shift=True)
    wait_for("height", lambda: site.get(POSITION, 0)[2] > 2.5)
    assert site.get(POSITION, 0)[:2] == approx(RIGHT[:2], abs=0.05)


def test_glides_are_followed_and_far_sources_can_be_fetched(site):
    page = site.open()
    start = page.marker(0)
    site.move((198.5, -0.5, 2), 1000)
    wait_for("motion", lambda: start[0] + 5 < page.marker(0)[0])
    assert page.evaluate("view.markers[0].position[0]") < 20
    site.move((300, 200, 2))
    wait_for("the edge", lambda: page.evaluate("view.markers[0].at.far"))
    page.drag((page.marker(0), page.pixel(RIGHT)))
    site.expect(RIGHT, POSITION, 0)


def test_settings_reach_the_controller_and_another_page(site):
    other, page = site.open(), site.open()
    page.click("Source 0")
    for name in "Plane wave", "Doppler", "DBAP", "Hull", "Simulate":
        page.click(name)
    typed = {"Gain in dB": "-20", "Angle": "45", "Blur": "0,5", "Weights": "1 0.5", "Normal x": "2"}
    for label, text in typed.items():
        page.enter(label, text)
    page.click("Ambisonics")
    Select(page.find("Order", "select")).select_by_visible_text("3")
    site.expect((3,), "/ambisonics/order")
    site.expect((1,), "/dbap/hull")
    wanted = {"type": 0, "dopplerEffect": 0, "gain": 0.1, "angle": 45, "blur": 0.5, "distance": 1}
    for name, value in wanted.items():
        assert site.get(f"/source/{name}", 0) == approx((value,)), name
    assert site.get("/source/weights", 0) == (1, 0.5)
    assert site.get("/source/wall", 0) == (0, 0, 0, 2, 0, 1)
    page.enter("Spread", "400")
    page.wait_for_text("#notices", "Spread must be a number from 0 to 360.")

    other.click("Source 0")
    other.wait_for_value("Gain in dB", "−20.0")
    other.enter("Position z", "3")
    page.wait_for_value("Position z", "3")
    site.client.do("/source/spread", 0, 90)
    page.wait_for_value("Spread", "90")


def test_sources_are_added_grouped_moved_together_and_removed(site):
    page = site.open()
    page.click("Add")
    wait_for("its place", lambda: page.value("Position x") != "0")
    page.click("Add")
    page.wait_for_text("#notices", "All 2 sources are in use.")
    page.click("Dismiss")
    site.client.do(POSITION, 1, *RIGHT)
    page.wait_for_value("Position x", "1.5")
    Select(page.find("Group", "select")).select_by_visible_text("New group")
    site.client.do("/source/groupID", 0, 1)
    page.wait_for_text("#groups", "2 ×")
    x, y = site.get("/group/position", 1)
    page.drag((page.marker(1, "group"), page.pixel((x - 1, y + 0.5, 2))))
    site.expect((x - 1, y + 0.5), "/group/position", 1)
    site.expect((-2.5, 0, 2), POSITION, 0)
    site.expect((0.5, 4.5, 2), POSITION, 1)
    page.click("Source 1")
    page.click("Remove source")
    page.wait_for_text("#source-count", "1 of 2")


def test_snapshot_is_taken_and_recalled_in_a_glide(site):
    page = site.open()
    page.click("Take")
    page.enter("Name", "opening")
    page.find("opening")
    site.client.do(POSITION, 0, *RIGHT)
    page.enter("Glide time", "500")
    page.click("opening")
    wait_for("the recall", lambda: page.evaluate("desk.scene.recalled && desk.scene.glidesEnd"))
    assert page.evaluate("view.markers[0].position") == approx(RIGHT, abs=0.5)
    assert page.evaluate("desk.scene.numbers(args[0], 0, Infinity)", POSITION) == approx(LEFT)


def test_projects_are_saved_and_opened_and_changes_are_not_lost_unasked(site):
    page = site.open()
    page.wait_for_text("#projects", "unsaved")
    page.click("Save")
    page.enter("Name", "first")
    wait_for("the save", lambda: page.text("#projects") == "first")
    site.add_second()
    page.wait_for_text("#projects", "unsaved")
    for answer, count in ("Cancel", 2), ("Discard", 1):
        page.find("#projects").click()
        page.find("first", "#veil button").click()
        page.wait_for_text("#veil", "will be lost")
        page.find("Mute")  # still in reach
        page.click(answer)
        page.wait_for_text("#source-count", f"{count} of 2")
    for name in "second", "first":
        page.find("#projects").click()
        page.click("New…")
        page.enter("Name", name)
        page.wait_for_text("#projects", "second")
    page.wait_for_text("#notices", "Not created")
    page.wait_for_text("#source-count", "0 of 2")


def test_basic_mode_says_that_it_has_no_projects(stage, browser):
    page = Site(stage, browser, "--basicmode").open()
    page.click("Save")
    page.wait_for_text("#notices", "basic mode has no projects")


def test_no_slip_makes_the_master_loud(site):
    site.client.do("/master/gain", 0.01)
    page = site.open(**TABLET)
    page.wait_for_value("Master gain in dB", "−40.0")
    fader = page.middle("Master gain")
    page.drag((shifted(fader, 60), shifted(fader, 60)))
    page.enter("Master gain in dB", "20")
    page.click("Cancel")
    assert site.get("/master/gain") == approx((0.01,))

    start = time.monotonic()
    page.drag((shifted(fader, -60), shifted(fader, 200)), steps=1)
    most = 12 * (time.monotonic() - start + 0.1)  # dB
    wait_for("a rise", lambda: site.get("/master/gain")[0] > 0.0101)
    assert 20 * math.log10(site.get("/master/gain")[0] / 0.01) <= most
    page.drag((fader, shifted(fader, -300)), steps=1)
    site.expect((0,), "/master/gain", within=0)
    page.click("Mute")
    site.expect((1,), "/master/mute")

    page.enter("Master gain in dB", "-20")
    page.click("Raise")
    wait_for("the fade", lambda: site.get("/master/gain") == approx((0.1,)))
    page.click("Muted")
    site.expect((0,), "/master/mute")
    page.wait_for_value("Master gain in dB", "−20.0")


def test_page_shows_an_outage_and_comes_back(site):
    page = site.open(path="/?token=secret")
    assert "secret" not in page.driver.current_url
    os.kill(site.process.pid, signal.SIGSTOP)  # the connection stays open, and says nothing
    try:
        page.wait_for_text("#alarm", "Offline")
    finally:
        site.process.stop(signal.SIGKILL)
    site.start("--fresh")
    page.wait_for_text("#source-count", "0 of 2")
    page.click("Add")
    page.wait_for_text("#source-count", "1 of 2")
    assert "Offline" not in page.text("#alarm")


def test_names_are_never_markup(site):
    name = "<img src=x><b>ü&amp;"
    site.client.do("/source/name", 0, name)
    site.client.do("/snapshot/take", 1, name)
    site.client.do("/project/save", name)
    site.stage.client(site.port).send("/stream/render/connect", name)
    page = site.open()
    for place in "#sources", "#snapshots", "#renderers", "#project":
        page.wait_for_text(place, name)
    page.find("#projects").click()
    page.wait_for_text("#veil", name)
    assert not page.driver.find_elements("css selector", "img, b")
