"""Compares what a probe hears with what the loudspeakers should play."""

import time

import numpy as np

from .analysis import gains_and_delays
from .law import Drive
from .probe import Probe
from .wait import PATIENCE

LATENCY = 14  # frames that the engine adds to every delay
GAIN_TOLERANCE = 0.005  # of the loudest loudspeaker's gain
DELAY_TOLERANCE = 0.1  # frames


def mismatch(probe: Probe, wanted: Drive) -> str | None:
    """How the response to the probe's next impulse differs from the wanted one, if it does."""
    responses = probe.next_loop()
    gains, delays = gains_and_delays(responses, probe.rate)
    wanted_delays = wanted.delays * probe.rate + LATENCY
    tolerance = max(GAIN_TOLERANCE * wanted.gains.max(), 1e-6)
    right = np.abs(gains - wanted.gains) <= tolerance
    right &= np.abs(responses).max(axis=1) <= wanted.gains + tolerance
    right &= (np.abs(delays - wanted_delays) <= DELAY_TOLERANCE) | (wanted.gains <= tolerance)
    lines = (
        f"speaker {i + 1}: gain {gains[i]:.5f} and delay {delays[i]:.2f}, "
        f"not {wanted.gains[i]:.5f} and {wanted_delays[i]:.2f}"
        for i in np.flatnonzero(~right)[:8]
    )
    return "\n".join(lines) or None


def expect(probe: Probe, wanted: Drive) -> None:
    """Fails unless the response to the probe's impulses settles at the wanted one."""
    deadline = time.monotonic() + PATIENCE
    while difference := mismatch(probe, wanted) or mismatch(probe, wanted):  # twice: it stays
        assert time.monotonic() < deadline, difference
