"""Users' text, and numbers, as a page writes them."""

import pytest

from lnctm.figures import text
from lnctm.wording import amount


@pytest.mark.parametrize(("name", "written"), [("1. Exit", r"1\. Exit"), ("12) Exit", r"12\) Exit"), ("A 1.", "A 1.")])
def test_a_name_that_begins_with_a_number_is_no_list(name, written):
    assert text.markdown(name) == written


def test_totals_that_differ_by_rounding_error_read_the_same():
    assert amount(1312.5004) == amount(1312.5 - 1e-10)
