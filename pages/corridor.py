"""The corridor laboratory."""

from lnctm.ui.views.road.page import road_page

road_page("corridor")
