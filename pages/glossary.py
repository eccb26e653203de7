"""The terms and symbols."""

from lnctm.ui.views.glossary import glossary_page

glossary_page()
