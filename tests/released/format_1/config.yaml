output: tables
defaults: {latitude: 36.1, longitude: -79.95, altitude: 273, timezone: "-05:00"}
stations:
  - {id: days, path: days.csv, unit: Wh/m2, horizon: [[90, 8], [270, 3]]}
  - {id: hours, path: hours.csv, unit: W/m2, label: end}
arrays:
  - {name: roof, tilt: 30, soiling: 0.02}
  - {name: tracker, mount: single_axis}
