"""Saves one recording as SciPy, h5py and openpyxl do: usage is SPIKES.csv POSITION.csv FOLDER."""
import sys
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import openpyxl
import scipy.io

DEGREES_PER_VOLT = 80.0


def spike2_export(spikes: Any, trace: Any) -> dict[str, Any]:
    """Pitch is in integers with a scale; roll is in doubles, to which Spike2 has applied its scale already."""
    common = {"interval": trace[1, 0] - trace[0, 0], "start": trace[0, 0], "units": "deg", "scale": 0.02}
    other = spikes[::3] + 0.004
    order = np.argsort(np.r_[spikes, other])
    codes = np.zeros((len(order), 4), "u1")
    codes[:, 0] = np.r_[np.full(len(spikes), 1), np.full(len(other), 2)][order]
    return {
        "f_Ch1": {**common, "title": "Pitch", "offset": 10.0,
                  "values": np.round((trace[:, 1:2] - 10) / 0.02).astype("i2")},
        "f_Ch2": {**common, "title": "Roll", "offset": 10.0, "values": trace[:, 2:3]},
        "f_Ch3": {"title": "nw-1", "resolution": 1e-6, "interval": 4e-5, "traces": 1.0, "codes": codes,
                  "times": np.r_[spikes, other][order][:, None], "values": np.zeros((len(order), 2))},
    }


def plain(spikes: Any, trace: Any) -> dict[str, Any]:
    cells = np.empty((1, 2), object)
    cells[0, 0], cells[0, 1] = spikes[None, :], spikes[:200, None]
    return {"spikes": cells, "head": {"t_ms": 1000 * trace[:, :1], "pitch_rad": np.radians(trace[:, 1:2]),
                                      "roll_rad": np.radians(trace[:, 2:3])}}


def store_73(group: h5py.Group, name: str, value: Any) -> Any:
    if isinstance(value, dict):
        item, kind = group.create_group(name), "struct"
        for field, inner in value.items():
            store_73(item, field, inner)
    elif isinstance(value, str):
        item, kind = group.create_dataset(name, data=np.array([[ord(c)] for c in value], "u2")), "char"
    elif getattr(value, "dtype", None) == object:
        refs = group.file.require_group("#refs#")
        links = [[store_73(refs, f"{name}{i}", cell).ref] for i, cell in enumerate(value.flat)]
        item, kind = group.create_dataset(name, data=np.array(links, h5py.ref_dtype)), "cell"
    else:
        data = np.atleast_2d(value).T
        item = group.create_dataset(name, data=data, compression="gzip" if data.size > 100 else None)
        kind = "double" if data.dtype.kind == "f" else data.dtype.name
    item.attrs["MATLAB_class"] = np.bytes_(kind)
    return item


def save_73(path: Path, variables: dict[str, Any]) -> None:
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            store_73(file, name, value)
    with open(path, "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file, HDF5 schema 1.00 .".ljust(124) + b"\0\2IM")


def save_workbook(path: Path, spikes: Any, trace: Any) -> None:
    book = openpyxl.Workbook(write_only=True)
    sheets = {
        "Notes": [["Recorded on a Monday"]],
        "Table": [["Gimbal log"], [], ["Time", "Pitch", "Roll"], ["s", "deg", "deg"], *trace.tolist()],
        "Cell 7": [["Spike time (ms)"], *(1000 * spikes[:, None]).tolist()],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def save_nwb(path: Path, spikes: Any, trace: Any) -> None:
    """Each angle is a series of its own: pitch in scaled integers at a rate, and roll in volts with timestamps."""
    with h5py.File(path, "w") as file:
        file["units/id"], file["units/spike_times"], file["units/spike_times_index"] = [4], spikes + 50, [len(spikes)]
        pitch = file.create_group("processing/behavior/CompassDirection/outer")
        pitch.create_dataset("data", data=np.round((np.radians(trace[:, 1]) - 1) / 1e-3).astype("i2"), chunks=(300,))
        pitch["data"].attrs.update(conversion=np.float32(1e-3), offset=1.0, unit="radians")
        pitch["starting_time"] = 50 + trace[0, 0]
        pitch["starting_time"].attrs.update(rate=np.float32(1 / (trace[1, 0] - trace[0, 0])), unit="seconds")
        roll = file.create_group("acquisition/inner")
        roll["data"], roll["timestamps"] = trace[::2, 2] / DEGREES_PER_VOLT, 50 + trace[::2, 0]
        roll["data"].attrs.update(conversion=1.0, unit="volts")


def main(spikes: Any, trace: Any, folder: Path) -> None:
    for name, variables in {"spike2": spike2_export(spikes, trace), "plain": plain(spikes, trace)}.items():
        scipy.io.savemat(folder / f"{name}-6.mat", variables)
        scipy.io.savemat(folder / f"{name}-7.mat", variables, do_compression=True)
        save_73(folder / f"{name}-73.mat", variables)
    matrices = {"events": np.c_[np.full(len(spikes), 3), spikes], "angles": trace.T}
    scipy.io.savemat(folder / "matrices-7.mat", matrices, do_compression=True)
    save_73(folder / "matrices-73.mat", matrices)
    save_workbook(folder / "book.xlsx", spikes, trace)
    save_nwb(folder / "other.nwb", spikes, trace)
    with h5py.File(folder / "claims.nwb", "w") as file:
        file["units/id"], file["units/spike_times_index"] = [0], [30_000_000]
        file.create_dataset("units/spike_times", (30_000_000,), "f8", chunks=(1024,))


if __name__ == "__main__":
    main(np.loadtxt(sys.argv[1], skiprows=1), np.loadtxt(sys.argv[2], skiprows=1, delimiter=","), Path(sys.argv[3]))
