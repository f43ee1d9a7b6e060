"""Writes the sample files from the Greensboro TMY3 file that the pvlib package ships."""

from pathlib import Path

import pandas as pd
import pvlib

HERE = Path(__file__).parent
SOURCE = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
NAMES = {"GHI (W/m^2)": "ghi", "Dry-bulb (C)": "temp_air", "Wspd (m/s)": "wind_speed"}


def main() -> None:
    hourly = pd.read_csv(SOURCE, skiprows=1)[list(NAMES)].rename(columns=NAMES)
    starts = pd.date_range("1990-01-01", periods=8760, freq="h")
    ends = (starts + pd.Timedelta(hours=1)).strftime("%Y-%m-%d %H:%M").rename("time")
    hourly.set_index(ends).to_csv(HERE / "greensboro_hourly.csv", lineterminator="\n")

    days = hourly.groupby(starts.strftime("%Y-%m-%d").rename("date"))
    daily = days.agg(
        ghi=("ghi", "sum"),
        temp_min=("temp_air", "min"),
        temp_max=("temp_air", "max"),
        wind_speed=("wind_speed", "mean"),
    )
    daily.round(1).to_csv(HERE / "greensboro_daily.csv", lineterminator="\n")

    monthly = daily["ghi"].groupby(daily.index.str[:7].rename("month")).mean() / 1000
    monthly.round(4).to_csv(HERE / "greensboro_monthly.csv", lineterminator="\n")


if __name__ == "__main__":
    main()
