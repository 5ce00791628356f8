import re

import pytest

from hpfit.core.tables import tabulated

NUMBERS = ["020", "1e3", "1.50", "1,000", "-0.0", "nan", "True", "12345678901234567890.123"]


@pytest.mark.parametrize("style", ["plain", "pipe", "html", "unsafehtml"])
def test_numbers_stay_as_they_were_written(style):
    words = re.split(r"<[^>]*>|[\s|]", tabulated([NUMBERS, NUMBERS], 1, style))
    assert [word for word in words if word.strip(":-")] == 2 * NUMBERS


def test_plain_text_keeps_indents_and_aligns_right_from_a_column():
    rows = [["", "to", "p"], ["  a", "x", "0.25"], ["bcde", "long", ""]]
    assert tabulated(rows, right_from=2).splitlines() == [
        "      to       p",
        "  a   x     0.25",
        "bcde  long",
    ]


@pytest.mark.parametrize("style", ["plain", "pipe", "html"])
def test_a_table_may_have_no_rows(style):
    assert "name" in tabulated([["", "name"]], 1, style)
