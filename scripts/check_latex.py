"""Compile every table by itself and inside a paper, and fail on an error or a box that overflows.

python scripts/check_latex.py [FOLDER ...]. It needs pdflatex, with booktabs: in Debian,
texlive-latex-recommended. The default folder is results/, which has the tables after a run.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

_FAULT = re.compile(r"^(!.*|Overfull.*|.*Float too large.*|.*multiply defined.*)$", re.MULTILINE)
_PAPER = r"""\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}
\begin{document}\input{table}Text follows.\typeout{The paper goes on.}\end{document}"""


def faults(table: Path) -> tuple[list[str], int]:
    """And its pages, when compiled by itself."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "table.tex").write_bytes(table.read_bytes())
        Path(folder, "paper.tex").write_text(_PAPER)
        # A summary from --table has no preamble of its own.
        is_whole = rb"\documentclass" in table.read_bytes()
        one_column = r"\input{table}" if is_whole else _PAPER.replace("[twocolumn]", "")
        Path(folder, "alone.tex").write_text(one_column)
        alone, inside = (
            subprocess.run(
                ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", name],
                cwd=folder,
                capture_output=True,
                text=True,
                errors="replace",
            ).stdout
            for name in ("alone", "paper")
        )
    found = _FAULT.findall(alone + inside) + ["It ends the paper."] * ("goes on" not in inside)
    pages = re.search(r"\((\d+) pages?,", alone)
    return found + ["It gives no page."] * (not pages), int(pages[1]) if pages else 0


def main() -> None:
    tables = sorted(
        path for each in sys.argv[1:] or ["results"] for path in Path(each).rglob("*.tex")
    )
    if not tables:
        sys.exit("There is no .tex file. `make quick` writes them, into results/quick/.")
    failed = 0
    for table in tables:
        found, pages = faults(table)
        failed += bool(found)
        print(f"{table}: {'; '.join(found[:3]) or f'{pages} page(s)'}", flush=True)
    print(f"{len(tables) - failed} of {len(tables)} tables compile and fit.")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
