"""Prints, as JSON, what Neo, SciPy and h5py find in Spike2 and MATLAB files: each channel's values, and its times."""
import json
import sys
from collections.abc import Iterator
from typing import Any

import h5py
import numpy as np
import scipy.io
from neo.rawio import Spike2RawIO

Found = Iterator[tuple[str, Any, Any]]
MOST_SAMPLES = 2000


def spike2(path: str) -> Found:
    """Channels go by their numbers, from 1, and a WaveMark's codes after a #."""
    file = Spike2RawIO(path, try_signal_grouping=False)
    file.parse_header()
    parts = range(file.segment_count(0))
    for i, channel in enumerate(file.header["signal_channels"]):
        raw = [file.get_analogsignal_chunk(0, part, None, None, i) for part in parts]
        values = [file.rescale_signal_raw_to_float(chunk, "float64", i)[:, 0] for chunk in raw]
        times = [file.get_signal_t_start(0, part, i) + np.arange(len(raw[part])) / channel["sampling_rate"]
                 for part in parts]
        yield f"ch{int(channel['id']) + 1}", np.concatenate(values), np.concatenate(times)
    whole = {"t_start": 0.0, "t_stop": 2.0 ** 31 * file.rescale_event_timestamp(np.ones(1))[0]}
    for i, channel in enumerate(file.header["event_channels"]):
        ticks = file.get_event_timestamps(0, 0, i, **whole)[0]
        yield f"ch{int(channel['id']) + 1}", file.rescale_event_timestamp(ticks), None
    for i, channel in enumerate(file.header["spike_channels"]):
        number, code = channel["id"][2:].split("#")
        stamps = file.get_spike_timestamps(0, 0, i, **whole)
        yield f"ch{int(number) + 1}#{code}", file.rescale_spike_timestamp(stamps), None


def matlab(name: str, value: Any) -> Found:
    """Vectors go by the expression that MATLAB would take, and Spike2's structs by their variable."""
    if isinstance(value, dict) and "title" in value:
        if "times" in value:
            yield name, np.ravel(value["times"]), None
        else:
            values = np.ravel(value["values"])
            scale = (value["scale"], value["offset"]) if values.dtype == "i2" else (1, 0)
            times = np.ravel(value["start"]) + np.ravel(value["interval"]) * np.arange(len(values))
            yield name, np.ravel(scale[0]) * values + np.ravel(scale[1]), times
    elif isinstance(value, dict):
        for field, inner in value.items():
            yield from matlab(f"{name}.{field}", inner)
    elif isinstance(value, np.ndarray) and value.dtype == object:
        for i, cell in enumerate(value.ravel(order="F")):
            yield from matlab(f"{name}{{{i + 1}}}", cell)
    elif isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.size > 1 and value.squeeze().ndim == 1:
        yield name, value.ravel(), None


def from_hdf5(item: Any) -> Any:
    if isinstance(item, h5py.Group):
        return {name: from_hdf5(inner) for name, inner in item.items() if not name.startswith("#")}
    if item.attrs["MATLAB_class"] == b"cell":
        cells = np.empty(item.size, object)
        for i, link in enumerate(item[()].flat):
            cells[i] = from_hdf5(item.file[link])
        return cells
    return "text" if item.attrs["MATLAB_class"] == b"char" else item[()].T


def channels(path: str) -> Found:
    if path.endswith(".smr"):
        yield from spike2(path)
        return
    variables = from_hdf5(h5py.File(path)) if h5py.is_hdf5(path) else scipy.io.loadmat(path, simplify_cells=True)
    for name, value in variables.items():
        yield from matlab(name, value)


def sampled(name: str, values: Any, times: Any) -> dict[str, Any]:
    stride = len(values) // MOST_SAMPLES + 1
    return {"name": name, "count": len(values), "sum": float(np.nansum(values, dtype="f8")), "stride": stride,
            "values": np.nan_to_num(values[::stride]).tolist(),
            "times": None if times is None else times[::stride].tolist()}


if __name__ == "__main__":
    json.dump([[sampled(*channel) for channel in channels(path)] for path in sys.argv[1:]], sys.stdout)
