"""Test signals, and what can be read from recordings of them."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

TONE_AMPLITUDE = 0.5


def tone(hertz: int, rate: int = 48000) -> Array:
    """One second, which loops without a seam."""
    return np.array(TONE_AMPLITUDE * np.sin(2 * np.pi * hertz * np.arange(rate) / rate))


def impulse(frames: int = 8192) -> Array:
    """Looped, it shows delays up to its length."""
    return np.eye(1, frames).ravel()


def decibels(power_ratio: float) -> float:
    return float(10 * np.log10(max(power_ratio, 1e-20)))


def amplitude(signal: Array) -> float:
    """That of a sine of the same power."""
    return float(np.sqrt(2 * np.mean(signal**2)))


def gains_and_delays(responses: Array, rate: int) -> tuple[Array, Array]:
    """The gain, and the delay in frames, of each row of impulse responses, read at 100 Hz."""
    omega = 2 * np.pi * 100 / rate
    peaks = np.abs(responses).argmax(axis=1)
    phasor = np.exp(-1j * omega * np.arange(responses.shape[1]))
    spectrum = np.einsum("ij,j->i", responses, phasor) * np.exp(1j * omega * peaks)
    return np.abs(spectrum), peaks - np.angle(spectrum) / omega


def _spectrum(signal: Array, rate: int) -> tuple[Array, Array]:
    power = np.abs(np.fft.rfft(signal * np.kaiser(len(signal), 20))) ** 2
    assert power.sum() > 1e-6, "the signal is silent"
    return np.fft.rfftfreq(len(signal), 1 / rate), power.astype("f8")


def pitch(signal: Array, rate: int) -> float:
    """The centre of the power spectrum, in Hz."""
    hertz, power = _spectrum(signal, rate)
    return float(np.sum(hertz * power) / power.sum())


def spurious(signal: Array, rate: int, size: int = 32768) -> float:
    """Power further than 25 Hz from the strongest tone against the tone's: dB, median over time."""
    ratios = []
    for start in range(0, len(signal) - size + 1, size // 4):
        hertz, power = _spectrum(signal[start : start + size], rate)
        near = np.abs(hertz - hertz[power.argmax()]) <= 25
        ratios.append(power[~near].sum() / power[near].sum())
    return decibels(float(np.median(ratios)))


def click(signal: Array, hertz: float, rate: int) -> float:
    """The worst break in a tone, in dB against its peak.

    Each sample of a sine follows from the two before. At 1 kHz, switching it misses that
    prediction by -25 dB or more, and a fade of 5 ms by less than -55 dB.
    """
    assert signal.any(), "the signal is silent"
    miss = signal[2:] - 2 * np.cos(2 * np.pi * hertz / rate) * signal[1:-1] + signal[:-2]
    return decibels(float(np.max(miss**2) / np.max(signal**2)))
