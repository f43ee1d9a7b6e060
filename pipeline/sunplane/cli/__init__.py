"""The command line. Commands import what they need when they run, so that help is quick."""

import signal
import sys
from typing import Annotated

import typer

from sunplane import process
from sunplane.cli import clearsky, export, optimize, report, running, starting, sun
from sunplane.cli.terminal import complain
from sunplane.errors import InputError, SunplaneError
from sunplane.version import __version__

app = typer.Typer(
    help="From a weather station's global horizontal irradiance to irradiation on a solar array.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

for command in (
    running.run,
    running.check,
    starting.inspect,
    starting.init,
    export.export,
    report.report,
    optimize.optimize,
    sun.sun,
    clearsky.clearsky,
):
    app.command()(command)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"sunplane {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main() -> None:
    process.tune()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # end as tidily as on Ctrl-C
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # cron and Windows consoles may lack ² and °
    try:
        app(prog_name="sunplane")
    except SunplaneError as error:
        complain("error", str(error))
        sys.exit(1 if isinstance(error, InputError) else 2)
