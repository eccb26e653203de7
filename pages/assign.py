"""Setting homework."""

from lnctm.ui.views.course.assign import assign_page

assign_page()
