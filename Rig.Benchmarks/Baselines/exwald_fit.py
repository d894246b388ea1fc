"""Fits an Exwald law to each unit of a `unit,time_s` file: Nelder-Mead from one start. Prints the fits as JSON."""

import csv
import json
import sys
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import erfc, erfcx, wofz

Array = NDArray[np.float64]


def log_density(t: Array, mu: float, lam: float, tau: float) -> Array:
    a = lam / (2 * mu**2) - 1 / tau
    b = np.sqrt(lam / (2 * t))
    q = -lam * (t - mu) ** 2 / (2 * mu**2 * t)
    if a < 0:
        return q + np.log(wofz(np.sqrt(-a * t) + 1j * b).real / tau)
    c = np.sqrt(a * t)
    tail = 2 * mu / tau / (1 + np.sqrt(1 - 2 * mu**2 / (lam * tau))) - t / tau
    near = np.where(c > b, tail + np.log(erfc(b - c)), q + np.log(erfcx(b - c)))
    return np.logaddexp(near, q + np.log(erfcx(b + c))) - np.log(2 * tau)


def fit(t: Array) -> dict[str, float]:
    tau = t.std() / 2
    mu = t.mean() - tau
    start = np.log([mu, mu**3 / (t.var() - tau**2), tau])
    result = minimize(lambda x: -log_density(t, *np.exp(x)).sum(), start, method="Nelder-Mead")
    return dict(zip(["mu_ms", "lambda_ms", "tau_ms", "log_likelihood"], [*np.exp(result.x), -result.fun]))


def main() -> None:
    times: dict[str, list[float]] = defaultdict(list)
    with open(sys.argv[1], newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for unit, time_s in rows:
            times[unit].append(float(time_s))
    with np.errstate(all="ignore"):
        units = [{"unit": unit, "exwald": fit(np.diff(times_s) * 1000.0)} for unit, times_s in times.items()]
    json.dump({"units": units}, sys.stdout)


if __name__ == "__main__":
    main()
