from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from hpfit.methods.entry import Method


@click.command()
def methods() -> None:
    """List the methods of `fit` and `locate`, and the options that each takes."""
    from hpfit.core.tables import tabulated
    from hpfit.methods import ALIASES, DEFAULT_LOCATOR, DEFAULT_METHOD, LOCATORS, METHODS
    from hpfit.methods.external import installed

    def listing(title: str, table: dict[str, "Method"], default: str) -> str:
        rows = [
            [
                f"  {name}",
                each.summary + " (the default)" * (name == default),
                ", ".join([*each.options, *["weights"] * each.weighted]),
            ]
            for name, each in table.items()
        ]
        return f"{title}\n{tabulated(rows)}\n"

    click.echo(listing("hpfit fit: regression and general hyperplanes", METHODS, DEFAULT_METHOD))
    click.echo(listing("hpfit locate: centres", LOCATORS, DEFAULT_LOCATOR))
    if added := installed():
        rows = [[f"  {name}", path] for name, path in added.items()]
        click.echo(f"From other packages\n{tabulated(rows)}\n")
    aliases = ", ".join(f"{alias} ({name})" for alias, (name, _) in ALIASES.items())
    click.echo(f"Every method also takes seed and time_limit. Other names: {aliases}.")
