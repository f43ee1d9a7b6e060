"""What sunplane is timed against: python peers.py usual|tuned|floor FOLDER

Each reads FOLDER/*.csv, made by inputs.py, and writes Parquet to FOLDER/peer.
"""

import sys
from pathlib import Path

import pandas as pd

LATITUDE, LONGITUDE, ALTITUDE = 36.1, -79.95, 273


def pvlib_script(file: Path, out: Path, tuned: bool) -> None:
    """The usual glue: read, sun, Erbs, Perez, resample, write. It checks nothing."""
    import pvlib

    if tuned:
        ghi = pd.read_csv(file, engine="pyarrow", index_col="time")["ghi"]
    else:
        ghi = pd.read_csv(file, index_col="time", parse_dates=True)["ghi"]
    ghi.index = ghi.index.tz_localize("Etc/GMT+5") + pd.Timedelta(minutes=30)
    sun = pvlib.solarposition.get_solarposition(
        ghi.index, LATITUDE, LONGITUDE, ALTITUDE, method="ephemeris" if tuned else "nrel_numpy"
    )
    split = pvlib.irradiance.erbs(ghi, sun["zenith"], ghi.index)
    plane = pvlib.irradiance.get_total_irradiance(
        30,
        180,
        sun["zenith"],
        sun["azimuth"],
        split["dni"],
        ghi,
        split["dhi"],
        dni_extra=pvlib.irradiance.get_extra_radiation(ghi.index),
        albedo=0.2,
        model="perez",
    )
    hourly = pd.concat([ghi, split, sun[["zenith", "azimuth"]], plane], axis=1)
    hourly.to_parquet(out / f"{file.stem}_hourly.parquet")
    hourly.resample("D").sum().to_parquet(out / f"{file.stem}_daily.parquet")
    hourly.resample("MS").sum().to_parquet(out / f"{file.stem}_monthly.parquet")


def floor(file: Path, out: Path) -> None:
    """No model at all: an Arrow read, and 13 columns of Parquet."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.csv
    import pyarrow.parquet

    table = pa.csv.read_csv(file)
    ghi = table["ghi"].to_numpy() * np.random.default_rng(0).random(len(table))
    columns = {"time": table["time"]} | {f"c{n}": ghi * (1 + n / 7) for n in range(12)}
    pa.parquet.write_table(pa.table(columns), out / f"{file.stem}.parquet", use_dictionary=False)


def main(kind: str, folder: str) -> None:
    out = Path(folder, "peer")
    out.mkdir(exist_ok=True)
    for file in sorted(Path(folder).glob("*.csv")):
        if kind == "floor":
            floor(file, out)
        else:
            pvlib_script(file, out, kind == "tuned")


if __name__ == "__main__":
    main(*sys.argv[1:])
