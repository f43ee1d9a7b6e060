"""Models fitted to ground measurements. docs/accuracy.md gives the method and its limits.

Each gives its result with a trust from 0 to 1, by which it is mixed with a published model.
"""
