"""The command line: a thin module for each command, imported when it is called."""

import os
import sys
import warnings
from importlib import import_module

import click

from chartgen import interruption
from chartgen.cli.progress_bar import ProgressBar
from chartgen.errors import ChartgenError, ChartgenWarning, printable, require_known
from chartgen.progress import watcher
from chartgen.version import VERSION

_COMMANDS = (
    "list",
    "render",
    "patches",
    "new",
    "convert",
    "compare",
    "inspect",
    "target",
    "evaluate",
    "calibrate",
    "schema",
)
BAD_INPUT, PIPE_CLOSED = 2, 141


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if ctx.resilient_parsing and cmd_name not in _COMMANDS:
            return None
        module = import_module(f"{__name__}.{require_known('command', cmd_name, _COMMANDS)}_command")
        command: click.Command = module.command
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            try:
                return super().invoke(ctx)
            finally:
                interruption.checkpoint()  # also in place of an error that the interrupt caused
                sys.stdout.flush()
        except BrokenPipeError:
            # Left to click this would be exit 1, which means "the files differ".
            _drop_stdout()
            return PIPE_CLOSED


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, message="chartgen %(version)s")
def chartgen() -> None:
    """Colour test charts after Klaus Richter's method.

    Exit 0 is success, 1 a difference or a failed check, 2 bad input.
    """


def _drop_stdout() -> None:
    """Or Python would fail again, noisily, when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _fail(message: str, status: int = BAD_INPUT) -> int:
    click.echo(f"chartgen: error: {printable(message)}", err=True)
    return status


def run(arguments: list[str] | None = None) -> int:
    """Notes are held back until the command has worked, so that a failure is one message."""
    watcher.set(ProgressBar() if sys.stderr.isatty() else None)
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", ChartgenWarning)
        try:
            status = chartgen.main(arguments, "chartgen", standalone_mode=False)
        except click.exceptions.NoArgsIsHelpError as error:
            error.show()
            return BAD_INPUT
        except click.ClickException as error:
            return _fail(error.format_message())
        except ChartgenError as error:
            return _fail(str(error))
        except (click.Abort, KeyboardInterrupt):
            return _fail("interrupted", interruption.STATUS)
        except MemoryError:
            return _fail("out of memory; split the job")
        except OSError as error:
            if error.filename is None:
                _drop_stdout()
            return _fail(f"{error.filename or 'the output'}: {error.strerror}")
    for message in dict.fromkeys(str(note.message) for note in notes if note.category is ChartgenWarning):
        click.echo(f"note: {printable(message)}", err=True)
    return status or 0
