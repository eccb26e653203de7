"""The paper's numbers and claims, recomputed."""

from lnctm.ui.check import check_page

check_page()
