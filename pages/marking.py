"""Marking hand-ins."""

from lnctm.ui.views.course.marking import marking_page

marking_page()
