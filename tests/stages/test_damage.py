"""Damage that a reader lets through must not break a later stage."""

import random

import pytest

import sunplane
from support import greensboro, write_config

WEEK = greensboro("1990-03-28", "1990-04-04")
RECORDS = [WEEK, WEEK[:48].resample("10min").interpolate(), greensboro().resample("D").mean()]
KEYS = [
    {},
    {"timezone": "solar"},
    {"timezone": "America/New_York", "label": "end"},
    {"latitude": -90},
    {"unit": "kW/m2", "sun_check": False},
    {"step": "3h"},
    {"clock_shifts": [{"start": "1990-03-29", "minutes": 37}]},
]


def damaged(text, chance):
    data = bytearray(text.encode()[: chance.randrange(40, 2 * len(text))])
    for _ in range(chance.choice([1, 3, 20])):
        at, kind = chance.randrange(len(data)), chance.randrange(4)
        if kind == 0:
            data[at:at] = data[chance.randrange(len(data)) :][:300]
        elif kind == 1:
            data[at:at] = chance.choice([b"9999999", b"e99", b"-"])
        elif chr(data[at]).isdigit():
            data[at] = chance.choice(b"0123456789")
    return data


@pytest.mark.filterwarnings("ignore::sunplane.SunplaneWarning")
def test_each_station_is_done_or_refused_by_name(tmp_path):
    chance, stations = random.Random(0), []
    for number in range(150):
        (tmp_path / f"{number}.csv").write_bytes(damaged(chance.choice(RECORDS).to_csv(), chance))
        stations.append({"id": f"s{number}", "path": f"{number}.csv"} | chance.choice(KEYS))
    results = sunplane.run(write_config(tmp_path, stations)).stations
    errors = {result.id: result.error for result in results if result.error}
    assert 10 < len(errors) < 120
    for name, error in errors.items():
        assert error.startswith(f"{name}: {name[1:]}.csv") and "fault in sunplane" not in error
