"""What this is, and the way in."""

from lnctm.ui.views.home import home_page

home_page()
