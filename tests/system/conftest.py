"""Each test gets processes of its own, which must end cleanly for it to pass."""

import os

import pytest

from rig import prctl
from rig.jack import Jack
from rig.programs import Controller, System
from rig.shims import shim_environment
from rig.stage import SANITIZER_OPTIONS, Stage

# Also for programs that a test runs without a stage.
os.environ.update(SANITIZER_OPTIONS | shim_environment())


@pytest.fixture
def stage():
    with Stage(show_logs=True) as stage:
        yield stage


@pytest.fixture
def jack(stage):
    return Jack.start(stage)


@pytest.fixture
def system(jack):
    """Basic mode, two sources, the small room."""
    return System(jack)


@pytest.fixture
def controller(stage):
    """Normal mode, two sources, of which the first is active. No JACK."""
    controller = Controller(stage)
    assert controller.client.ask("/WONDER/source/activate", 0).status == 0
    return controller


@pytest.fixture
def small_pages():
    """For the programs started meanwhile. Else the kernel, in its own time, rounds their memory up
    to pages of 2 MB, which looks like growth."""
    with prctl.switched_on(prctl.THP_DISABLE):
        yield
