"""`sunplane run` and `sunplane check`."""

import re
from datetime import timedelta
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from sunplane.cli.options import ConfigPath, Stations
from sunplane.errors import ConfigError


class LogFormat(StrEnum):
    TEXT = "text"
    JSON = "json"


Workers = Annotated[
    int | None,
    typer.Option(metavar="N", help="Local processes. Default: one for each core on large jobs."),
]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with status 1 on any warning.")]
Logs = Annotated[LogFormat, typer.Option(help="The form of the messages on standard error.")]


def _age(text: str | None) -> timedelta | None:
    if text is None:
        return None
    if not (match := re.fullmatch(r"(\d{1,5}(?:\.\d+)?) ?([hd])", text.strip())):
        raise ConfigError(f"--max-age: {text!r} is not a time such as 36h or 3d.")
    return timedelta(hours=float(match[1]) * (24 if match[2] == "d" else 1))


def _perform(path: Path, writes: bool, strict: bool, logs: LogFormat, **options: Any) -> None:
    from sunplane.batch.runner import Options, check_config, run_config
    from sunplane.cli.progress import Reporter
    from sunplane.cli.summary import print_summary
    from sunplane.config import load_config

    with Reporter(as_json=logs is LogFormat.JSON) as reporter:
        action = run_config if writes else check_config
        result = action(load_config(path), Options(**options), reporter.station_ended)
        reporter.run_ended(result)
    print_summary(result, writes)
    if not result.ok or (strict and any(station.warnings for station in result.stations)):
        raise typer.Exit(1)


def run(
    config: ConfigPath,
    station: Stations = None,
    workers: Workers = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Recompute unchanged stations.")] = False,
    prune: Annotated[
        bool, typer.Option("--prune", help="Delete the tables of stations that left the config.")
    ] = False,
    strict: Strict = False,
    max_age: Annotated[
        str | None,
        typer.Option(metavar="AGE", help="Warn if a station's newest data is older, as in 36h."),
    ] = None,
    log_format: Logs = LogFormat.TEXT,
) -> None:
    """Run the pipeline and write the tables."""
    _perform(
        config,
        True,
        strict,
        log_format,
        stations=station,
        workers=workers,
        scheduler=scheduler,
        force=force,
        prune=prune,
        max_age=_age(max_age),
    )


def check(
    config: ConfigPath,
    station: Stations = None,
    workers: Workers = None,
    strict: Strict = False,
    log_format: Logs = LogFormat.TEXT,
) -> None:
    """Validate the config and the inputs; write nothing."""
    _perform(config, False, strict, log_format, stations=station, workers=workers)
