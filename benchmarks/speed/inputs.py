"""Modelled records for timing: the Greensboro sample year, repeated with seeded noise."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

SAMPLE = Path(__file__).resolve().parents[2] / "data" / "greensboro_hourly.csv"
DISTINCT = 10  # further stations are links to these files


def record(years: int, step: str, seed: int) -> pd.Series:
    year = pd.read_csv(SAMPLE)["ghi"].to_numpy(float)
    frequency = "min" if step == "1min" else "h"
    times = pd.date_range("1991", str(1991 + years), freq=frequency, inclusive="left", unit="s")
    day = np.minimum(times.day_of_year - 1 - (times.is_leap_year & (times.month > 2)), 364)
    hour = np.asarray(day * 24 + times.hour + times.minute / 60)
    ghi = np.interp(hour - (step == "1min") / 2, np.arange(8760), year)
    noisy = pd.Series(ghi * np.random.default_rng(seed).uniform(0.93, 1.03, len(times)), times)
    return (noisy.resample("D").mean() if step == "1d" else noisy).round(1)


def network(folder: Path, stations: int, years: int, step: str = "1h", arrays: int = 1) -> Path:
    """Writes the files and their config, and returns the config's path."""
    folder.mkdir(parents=True)
    for number in range(stations):
        file = folder / f"s{number}.csv"
        if number >= DISTINCT:
            os.link(folder / f"s{number % DISTINCT}.csv", file)
            continue
        ghi = record(years, step, number)
        table = pa.table({"time": ghi.index.date if step == "1d" else ghi.index, "ghi": ghi.array})
        pa.csv.write_csv(table, file)
    site = {"latitude": 36.1, "longitude": -79.95, "altitude": 273, "timezone": "-05:00"}
    planes = [{"name": f"a{n}", "tilt": 30, "azimuth": 180 + 5 * n} for n in range(arrays)]
    lines = [
        f"defaults: {json.dumps(site | {'label': 'start', 'unit': 'W/m2'})}",
        f"arrays: {json.dumps(planes)}",
        "stations:",
        *(f"  - id: s{number}\n    path: s{number}.csv" for number in range(stations)),
    ]
    config = folder / "config.yaml"
    config.write_text("\n".join(lines))
    return config
