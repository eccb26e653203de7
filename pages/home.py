"""What this is, and the way in."""

from lnctm.ui.home import home_page

home_page()
