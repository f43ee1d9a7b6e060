"""Fits the default models and scores them on measured stations. See docs/accuracy.md."""
