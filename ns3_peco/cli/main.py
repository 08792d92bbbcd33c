"""The commands. Each imports what it needs when it runs, so that --help is quick."""

import atexit
import gc
import os
import sys
import warnings
from importlib.metadata import version
from typing import Annotated

import typer

from ns3_peco.cli.bound import bound
from ns3_peco.cli.campaign import campaign
from ns3_peco.cli.check import check
from ns3_peco.cli.conform import conform
from ns3_peco.cli.explain import explain
from ns3_peco.cli.flags import flags
from ns3_peco.cli.output import complain
from ns3_peco.cli.plan import plan
from ns3_peco.cli.protocols import protocols
from ns3_peco.cli.quick_start import skip_descriptions
from ns3_peco.cli.report import report
from ns3_peco.cli.reproduce import reproduce
from ns3_peco.cli.run import run
from ns3_peco.cli.tune import tune
from ns3_peco.cli.view import view
from ns3_peco.errors import InputError, InputWarning, PecoError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
_COMMANDS = (
    *(run, explain, view, check, campaign, tune, report),
    *(reproduce, plan, bound, protocols, conform),
)
for command in _COMMANDS:
    app.command()(command)
app.command()(flags)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"ns3-peco {version('ns3-peco')}")
        raise typer.Exit


@app.callback()
def _peco(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Simulate coverage scheduling in wireless sensor networks, in ns-3."""


def main() -> None:
    # The matrices are small, and idle BLAS threads spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Otherwise a tenth of the imports' time, and most of the exit's, goes on collecting.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    warnings.simplefilter("ignore")  # Libraries' warnings are not the user's to mend
    warnings.simplefilter("once", InputWarning)
    warnings.showwarning = lambda message, *_: complain(f"Warning: {message}")
    if sys.argv[1:2] == ["run"]:
        skip_descriptions()
    try:
        app()
    except PecoError as error:
        complain(f"Error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        complain(f"Error: {where}{error.strerror or error}. What was already stored is intact.")
        sys.exit(1)
    except MemoryError:
        complain("Error: out of memory.")
        sys.exit(1)
