"""From global horizontal irradiance to irradiation on a solar array."""
