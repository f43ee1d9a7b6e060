# One year at Greensboro, given three ways. Run it with: sunplane run configs/example.yaml
# Paths are relative to this file. docs/config.md lists every key.
output: ../out

defaults:                     # keys that all stations share
  latitude: 36.1              # north positive
  longitude: -79.95           # east positive
  altitude: 273               # m
  timezone: "-05:00"          # the clock of the stamps: standard time all year

stations:
  - id: greensboro            # hours: a model splits each into diffuse and beam
    path: ../data/greensboro_hourly.csv
    label: end                # 13:00 means 12:00 to 13:00
    unit: W/m2

  - id: greensboro_daily      # days: each is spread over its hours, with its total kept
    path: ../data/greensboro_daily.csv
    unit: Wh/m2               # the sum over the day

  - id: greensboro_monthly    # months: each is spread over days, then over hours
    path: ../data/greensboro_monthly.csv
    unit: kWh/m2/day          # the month's mean daily sum

arrays:
  - {name: roof, mount: fixed, tilt: 30, azimuth: 180}    # azimuth is clockwise from north
  - {name: tracker, mount: single_axis, max_angle: 60, backtrack: true, gcr: 0.35}

models:
  preset: accurate            # or textbook

gaps:
  min_coverage: 0.9           # fill gaps in days and months that are at least this complete
