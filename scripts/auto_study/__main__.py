"""python -m scripts.auto_study [PART ...] [--tuning]. It needs R and the `study` extra."""

import argparse
import logging

from scripts.auto_study.error_laws import study_error_laws
from scripts.auto_study.few_spare_rows import study_few_spare_rows
from scripts.auto_study.real_data import study_real_data
from scripts.auto_study.small_samples import study_small_samples

PARTS = {
    "real": study_real_data,
    "laws": study_error_laws,
    "small": study_small_samples,
    "spare": study_few_spare_rows,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}")
    parser.add_argument(
        "--tuning", action="store_true", help="use the tables and draws that may set constants"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(sorted(unknown))}")
    logging.getLogger("hpfit").setLevel(logging.ERROR)
    for name in arguments.parts or PARTS:
        PARTS[name]("tuning" if arguments.tuning else "reported")


main()
