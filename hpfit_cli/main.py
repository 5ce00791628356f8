"""The `hpfit` command, and the one place where errors become messages and exit codes."""

import atexit
import errno
import gc
from typing import Any

import click

from hpfit_cli.commands import (
    compare,
    datasets,
    fit,
    generate,
    locate,
    methods,
    new,
    replay,
    report,
    run,
    segment,
    verify,
)
from hpfit_cli.support.console import keep_all_characters, show_library_notices

INTERRUPTED = 130


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.exceptions.Exit, click.Abort):  # As after --help, which needs no NumPy.
            raise
        except (ValueError, RuntimeError) as error:
            from hpfit.errors import InputError, NoFitError

            if isinstance(error, InputError):
                raise _BadInput(str(error)) from None
            if isinstance(error, NoFitError):
                raise click.ClickException(str(error)) from None
            raise
        except OSError as error:
            if error.errno == errno.EPIPE:  # Click leaves quietly when `head` stops reading.
                raise
            message = f"{error.filename}: {error.strerror}." if error.filename else str(error)
            raise click.ClickException(message) from None
        except MemoryError:
            raise click.ClickException("Out of memory.") from None
        except KeyboardInterrupt:
            click.echo("\nInterrupted.", err=True)
            ctx.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="hpfit")  # Importing hpfit would load NumPy.
def main() -> None:
    """Fit hyperplanes to data with outliers, compare methods, and reproduce papers."""
    keep_all_characters()
    show_library_notices()


def run_program() -> None:
    """The console script, which has the process to itself."""
    # Collecting among the imports, and again at exit, would take a fifth of a small fit's time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    main(prog_name="hpfit")


for command in (
    compare.compare,
    datasets.datasets,
    fit.fit,
    generate.generate,
    locate.locate,
    methods.methods,
    new.new,
    replay.replay,
    report.report,
    run.run,
    segment.segment,
    verify.verify,
):
    main.add_command(command)
