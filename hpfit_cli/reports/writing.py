"""Writing an experiment's files."""

from itertools import chain
from pathlib import Path

from hpfit_cli.experiments.config.functions import folder_of
from hpfit_cli.experiments.store.outputs import check_replaceable, report_files
from hpfit_cli.experiments.store.tidy_files import write_tidy
from hpfit_cli.reports.building import Built
from hpfit_cli.reports.figures.saving import save_picture
from hpfit_cli.reports.tables import formats
from hpfit_cli.reports.tables.latex import as_latex
from hpfit_cli.support.files import write_text
from hpfit_cli.support.fingerprint import digest, file_digest


def write_report(built: Built, folder: Path) -> list[Path]:
    study, table, report = built.study, built.table, built.study.kind.report
    check_replaceable(files := report_files(study.plan, folder))
    md, csv, tex, cells, fits, *pictures = files
    written = [csv, cells, *[fits] * bool(len(study.table.fits))]
    write_text(csv, formats.as_csv(table))
    for path, frame in zip(written[1:], (study.cell_table(), study.table.public), strict=False):
        write_tidy(path, {"": frame})
    if report.startswith("@"):  # A user's figures may show anything, so they are always drawn.
        code = [*Path(__file__).parent.rglob("*.py"), *folder_of(report, None).glob("*.py")]
        looks = study.plan.model_dump(include={"math", "metrics", "summaries"})
        built.inputs = digest(sorted(map(file_digest, [*written, *code])), looks, table.heading)
    sheets = chain.from_iterable(each() if callable(each) else [each] for each in built.sheets)
    if built.sheets and save_picture(table.heading, sheets, pictures[0], pictures[1], built.inputs):
        table.picture = pictures[0].name
    write_text(md, formats.as_markdown(table))
    write_text(tex, as_latex(table, study.plan.name))
    return [md, tex, *written, *pictures * bool(table.picture)]
