"""The merge of Section 3.1."""

from lnctm.ui.views.junction.page import junction_page

junction_page("merge")
