"""Any network, GMNS included."""

from lnctm.ui.views.road.page import road_page

road_page("network")
