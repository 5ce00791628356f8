"""A MkDocs hook that makes the site's pages from those of the repository.

The README becomes the home page. Any other file that a page links to outside docs/ is added under
project/: Markdown as it is, code as a page that shows it. So links work in both places. The
reference of commands is filled with what the commands themselves print.
"""

import posixpath
import re
from pathlib import Path
from typing import Any

from click.testing import CliRunner
from mkdocs.structure.files import File, Files

from hpfit_cli.main import main

ROOT = Path(__file__).parents[1]
_LINK = re.compile(r"(?<=\]\()(?![a-z]+:)[^)#\s]+")
_COPIED = (".md", ".png", ".csv", ".html", ".tex")
_COMMANDS = "<!-- commands -->"


def _place(source: str) -> str:
    """Where a file of the repository stands in the site."""
    if source == "README.md":
        return "index.md"
    if source.startswith("docs/"):
        return source.removeprefix("docs/")
    return f"project/{source}" + ".md" * (not source.endswith(_COPIED))


def _relinked(source: str, waiting: list[str]) -> str:
    def moved(link: re.Match[str]) -> str:
        target = posixpath.normpath(posixpath.join(posixpath.dirname(source), link[0]))
        if not (ROOT / target).is_file():
            return link[0]  # MkDocs reports it.
        waiting.append(target)
        return posixpath.relpath(_place(target), posixpath.dirname(_place(source)) or ".")

    return _LINK.sub(moved, (ROOT / source).read_text(encoding="utf-8"))


def on_files(files: Files, config: Any) -> Files:
    pages = [f"docs/{file.src_uri}" for file in files.documentation_pages()]
    waiting, done = ["README.md", *pages], set()
    while waiting:
        if (source := waiting.pop()) in done:
            continue
        done.add(source)
        path = ROOT / source
        content: str | bytes = path.read_bytes()
        if source.endswith(".md"):
            content = _relinked(source, waiting)
        elif not source.endswith(_COPIED):
            content = f"# {source}\n\n````{path.suffix[1:]}\n{path.read_text('utf-8')}````\n"
        if (present := files.get_file_from_path(_place(source))) is not None:
            files.remove(present)
        files.append(File.generated(config, _place(source), content=content))
    return files


def _printed(*arguments: str) -> str:
    run = CliRunner().invoke(
        main, arguments, prog_name="hpfit", terminal_width=78, catch_exceptions=False
    )
    return f"```text\n{run.stdout}```\n"


def command_reference() -> str:
    sections = [f"## hpfit {name}\n\n{_printed(name, '--help')}" for name in sorted(main.commands)]
    return "\n".join([*sections, f"## The list of methods\n\n{_printed('methods')}"])


def on_page_markdown(markdown: str, **_: Any) -> str:
    return markdown.replace(_COMMANDS, command_reference()) if _COMMANDS in markdown else markdown
