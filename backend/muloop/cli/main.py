"""The entry point. Commands import what they need when they run, so that `--help` answers at once."""

import os
import sys

import typer

from muloop.cli.evaluate import evaluate
from muloop.core.errors import MuloopError

app = typer.Typer(
    help="A brain-computer interface lab in the browser.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (evaluate,):
    app.command()(command)


@app.callback()
def _group() -> None: ...


def main() -> None:
    # The matrices here are small: more threads only add delay.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    try:
        app()
    except MuloopError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(f"Could not use {error.filename or 'a file'}: {error.strerror or error}.")
