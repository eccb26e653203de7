"""The link model of Section 2."""

from lnctm.ui.diagram import diagram_page

diagram_page()
