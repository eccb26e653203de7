"""Users' text, and numbers, as a page writes them."""

from xml.etree import ElementTree

import pytest

from lnctm.figures import text
from lnctm.figures.mathml import mathml
from lnctm.wording import amount


@pytest.mark.parametrize(("name", "written"), [("1. Exit", r"1\. Exit"), ("12) Exit", r"12\) Exit"), ("A 1.", "A 1.")])
def test_a_name_that_begins_with_a_number_is_no_list(name, written):
    assert text.markdown(name) == written


def test_totals_that_differ_by_rounding_error_read_the_same():
    assert amount(1312.5004) == amount(1312.5 - 1e-10)


def test_a_formula_has_texs_accents_and_signs_as_mathml():
    markup = mathml(r"\tilde p \cdot \bar S_{j^*} = \varnothing")
    assert "".join(ElementTree.fromstring(markup).itertext()) == "𝑝\u0303⋅𝑆\u0304j∗=∅"
