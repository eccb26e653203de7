"""A class that is added to a corridor."""

from lnctm.ui.editing.blank import blank
from lnctm.ui.editing.classes import add_class


def test_a_new_class_exits_as_the_first_does_and_has_no_demand():
    ramp, shares = {"split": {"car": 0.2, "truck": 0.1}}, {"car": 0.9, "truck": 0.1}
    document = blank("corridor", "us") | {
        "classes": ["car", "truck"],
        "entry": {"demand": 1000, "shares": shares},
        "sections": [{"length": 1, "lanes": 3, "off_ramp": ramp}, {"length": 1, "lanes": 3}],
    }
    add_class(document, "bus")
    assert ramp == {"split": {"car": 0.2, "truck": 0.1, "bus": 0.2}}
    assert shares == {"car": 0.9, "truck": 0.1}
