"""Fits the rate law to 1/ISI by least squares, given a spikes file and a position file. Prints the vector as JSON."""

import json
import sys

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

Array = NDArray[np.float64]


def direction(p: float, r: float) -> Array:
    return np.array([-np.sin(p) * np.sin(r), np.cos(r), -np.cos(p) * np.sin(r)])


def main() -> None:
    spikes_s = np.loadtxt(sys.argv[1], delimiter=",", skiprows=1, usecols=0)
    position = np.loadtxt(sys.argv[2], delimiter=",", skiprows=1, usecols=(0, 1, 2))
    rate_sps = 1 / np.diff(spikes_s)
    middle_s = (spikes_s[1:] + spikes_s[:-1]) / 2
    pitch, roll = (np.interp(middle_s, position[:, 0], np.unwrap(np.radians(position[:, i]))) for i in (1, 2))
    gravity = np.column_stack([np.sin(pitch), np.sin(roll) * np.cos(pitch), -np.cos(roll) * np.cos(pitch)])

    def residuals(x: Array) -> Array:
        shear = np.clip(gravity @ direction(x[0], x[1]), -1, 1)
        return x[2] + x[3] * ((1 + shear) / 2) ** x[4] - rate_sps

    slope = np.linalg.lstsq(np.column_stack([gravity, np.ones(len(gravity))]), rate_sps, rcond=None)[0][:3]
    depth = float(np.linalg.norm(slope))
    start = [np.arctan2(-slope[0], -slope[2]), np.arccos(slope[1] / depth), rate_sps.min(), 2 * depth, 1.0]
    fit = least_squares(residuals, start).x
    json.dump({"units": [{"vector": direction(fit[0], fit[1]).tolist()}]}, sys.stdout)


if __name__ == "__main__":
    main()
