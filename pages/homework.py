"""A student's homework."""

from lnctm.ui.views.course.homework import homework_page

homework_page()
