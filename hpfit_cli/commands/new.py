from pathlib import Path

import click

from hpfit_cli.support.console import notice


@click.command()
@click.argument("name", type=click.Path(file_okay=False, path_type=Path))
def new(name: Path) -> None:
    """Make the folder NAME, with a study that runs as it is.

    It has a config, a generator, a method and a metric, for you to change.
    """
    import shlex

    from hpfit.errors import InputError
    from hpfit_cli.support.files import write_text
    from hpfit_cli.support.resources import TEMPLATE

    templates = sorted(path for path in TEMPLATE.iterdir() if path.suffix in (".py", ".yaml"))
    for path in (name / each.name for each in templates):
        if path.exists():
            raise InputError(f"{path} exists already. Choose another name.")
    for template in templates:
        write_text(name / template.name, template.read_text("utf-8"))
    notice(f"Wrote {', '.join(str(name / each.name) for each in templates)}. Run it with:")
    click.echo(f"hpfit run {shlex.quote(str(name / 'study.yaml'))}")
