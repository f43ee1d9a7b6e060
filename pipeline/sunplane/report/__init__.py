"""One self-contained HTML page about a run. Charts are inline SVG, with PNG for dense fields."""
