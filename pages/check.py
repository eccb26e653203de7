"""The paper's numbers and claims, recomputed."""

from lnctm.ui.views.check import check_page

check_page()
