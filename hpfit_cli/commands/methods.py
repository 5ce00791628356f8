import click

from hpfit_cli.console import aligned


@click.command()
def methods() -> None:
    """List the methods and their own options."""
    from hpfit.methods import ALIASES, DEFAULT_METHOD, METHODS

    rows = [["name", "what it is", "own options"]]
    for name, method in METHODS.items():
        options = list(method.options)
        options += [
            f"{o} (general)" for o in method.own_options(False) if o not in method.own_options(True)
        ]
        rows.append([name, method.summary, ", ".join(options)])
    click.echo("\n".join(aligned(rows)))
    click.echo(
        f"\nEach does regression and general fits, and takes fit_intercept, seed and time_limit.\n"
        f"The default is {DEFAULT_METHOD}. Other names: "
        + ", ".join(f"{alias} ({name})" for alias, (name, _) in ALIASES.items())
        + "."
    )
