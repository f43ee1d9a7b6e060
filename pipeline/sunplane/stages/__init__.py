"""The stages: a frame in, a validated frame out.

A *record* has a row for each interval of the input, with mean irradiance in W/m².
The *hours* have a row for each hour of the whole local years that the record touches.
"""
