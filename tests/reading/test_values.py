"""Numbers and clock times as people type them."""

import datetime

import pytest

from lnctm.reading.values import parse_clock, parse_number


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1/17", 1 / 17),
        (" 8 / 17 ", 8 / 17),
        ("0,25", 0.25),
        ("0,250", 0.25),
        ("12,5", 12.5),
        ("1234,567", 1234.567),
        ("75%", 0.75),
        ("7,5 %", 0.075),
        ("1 200", 1200),
        ("1\u00a0200,5", 1200.5),
        ("1\u202f200", 1200),
        ("1'200", 1200),
        ("1,200.5", 1200.5),
        ("1.200,5", 1200.5),
        ("1,200,000", 1.2e6),
        ("1.200.000", 1.2e6),
        ("1.200", 1.2),
        ("−3", -3),
        ("1e3", 1000),
        ("1,5E+03", 1500),
        (".5", 0.5),
    ],
)
def test_numbers(typed, value):
    assert parse_number(typed) == pytest.approx(value)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("1,200", "ambiguous: it could be 1200 or 1.2"),
        ("1/0", "divides by zero"),
        ("", "is empty"),
        *(
            (text, "is not a number")
            for text in ("abc", "nan", "inf", "1 2", "1 1/2", "1,2,3", "1.2.3", "12,00.5", "1_000", "٣")
        ),
        ("1e999", "must be finite"),
        (float("inf"), "must be finite"),
        (10**400, "must be finite"),
        (float("nan"), "NaN"),
        (True, "expected a number"),
    ],
)
def test_what_is_not_one_number_is_refused_with_the_cause(typed, cause):
    with pytest.raises(ValueError, match=cause):
        parse_number(typed)


@pytest.mark.parametrize(
    "typed",
    [
        *("7:30", "07:30:00", "7:30 AM", "7:30am", "7:30\u202fa.m.", "7h30", "0.3125", 0.3125, 45000.3125),
        *("2026-03-02 07:30", "2026-03-02T07:30:00Z", "3/2/2026 7:30:00 AM", "02.03.2026 07:30", "2 Mar 2026 07:30"),
        *(datetime.time(7, 30), datetime.datetime(2026, 3, 2, 7, 30), datetime.timedelta(hours=7.5)),
    ],
)
def test_half_past_seven(typed):
    assert parse_clock(typed) == 27000


def test_noon_midnight_and_the_next_day():
    assert [parse_clock(text) / 3600 for text in ("12:00 AM", "12:00 PM", "7 pm", "24:00", "26:00")] == [
        0,
        12,
        19,
        24,
        26,
    ]


@pytest.mark.parametrize("typed", ["7", 7, 7.3, "7.30", 0.5, "7:75", "13:00 PM", "soon", "", "999:00", False])
def test_what_is_not_clearly_a_time_is_refused(typed):
    with pytest.raises(ValueError, match=r"clock time|time of day|limit"):
        parse_clock(typed)
