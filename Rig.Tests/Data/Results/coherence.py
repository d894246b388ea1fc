"""Prints SciPy's gain, coherence and information for a yaw trace and its spikes, as JSON."""
import json
import sys

import numpy as np
from scipy import signal

RATE_HZ = 1000


def multitaper_coherence(velocity: np.ndarray, rate: np.ndarray) -> np.ndarray:
    """Eight tapers on each 10 s, at every half Hz."""
    tapers = signal.windows.dpss(10 * RATE_HZ, 4.5, 8)
    count = round(len(rate) / tapers.shape[1])
    s, r = (
        np.fft.rfft(signal.detrend(np.resize(x, (count, 1, tapers.shape[1]))) * tapers)[..., ::5]
        for x in (velocity, rate)
    )
    cross, s_power, r_power = ((a * b.conj()).mean((0, 1)) for a, b in ((r, s), (s, s), (r, r)))
    return np.asarray(np.abs(cross) ** 2 / (s_power * r_power).real)


def read_columns(path: str) -> dict[str, np.ndarray]:
    with open(path, encoding="utf-8") as file:
        names = file.readline().strip().split(",")
    return dict(zip(names, np.genfromtxt(path, delimiter=",", skip_header=1).reshape(-1, len(names)).T))


def main(position_path: str, spikes_path: str, top_hz: float) -> None:
    position = read_columns(position_path)
    spikes = read_columns(spikes_path)["time_s"]
    edges = np.arange(position["time_s"][0], position["time_s"][-1], 1 / RATE_HZ)
    velocity = np.diff(np.interp(edges, position["time_s"], position["yaw_deg"])) * RATE_HZ
    rate = np.histogram(spikes, edges)[0] * RATE_HZ

    # Windows of 1.5 s average over about the same width of frequency as the tapers do.
    welch = {"fs": RATE_HZ, "nperseg": 1500, "nfft": 2000}
    hz, coherence = signal.coherence(velocity, rate, **welch)
    response = signal.csd(velocity, rate, **welch)[1] / signal.welch(velocity, **welch)[1]
    band = (hz > 0) & (hz <= top_hz)
    print(json.dumps({
        "hz": hz[band].tolist(),
        "gain": np.abs(response[band]).tolist(),
        "coherence": coherence[band].tolist(),
        "multitaper_coherence": multitaper_coherence(velocity, rate)[band].tolist(),
        "bits_per_s": float(-np.log2(1 - coherence[band]).mean() * top_hz),
    }))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
