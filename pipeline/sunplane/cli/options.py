"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

ConfigPath = Annotated[Path, typer.Argument(metavar="CONFIG", help="The YAML config file.")]
Stations = Annotated[
    list[str] | None,
    typer.Option("--station", metavar="ID", help="Only this station. May be repeated."),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Latitude = Annotated[float, typer.Option(metavar="DEGREES", help="North positive.")]
Preset = Annotated[str | None, typer.Option(metavar="NAME", help="accurate (default) or textbook.")]
