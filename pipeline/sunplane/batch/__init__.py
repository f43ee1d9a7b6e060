"""Which stations to run, where they run, and how their tables are stored."""
