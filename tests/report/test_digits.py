import pytest
from hypothesis import given
from hypothesis import strategies as st

from relpipe.report.digits import Shown, number, recorded, share_done, shown, shown_percent


def read(text):
    return float(text.replace(",", "").replace("−", "-"))


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        ((12_345.6, 8_412.0, 18_120.0), ("12,000", "8,400", "19,000")),
        ((413_887.0, 401_234.0, 426_951.0), ("414,000", "401,000", "427,000")),
        ((0.70213, 0.6211, 0.7832), ("0.70", "0.62", "0.79")),
        ((-2.61e-5, -2.9e-5, -2.32e-5), ("−2.61×10⁻⁵", "−2.90×10⁻⁵", "−2.32×10⁻⁵")),
        ((9.96, 8.0, 12.3), ("10", "8.0", "12.3")),
        ((None, 178.42, None), (None, "178", None)),
        ((0.0, 0.0, 0.0), ("0", "0", "0")),
    ],
)
def test_digits_follow_the_width_of_the_interval(estimate, text):
    assert shown(*estimate) == Shown(*text)


def test_a_bound_that_just_meets_the_requirement_is_not_printed_below_it():
    assert shown(150_000, 87_650, 260_000).lower == "87,000"
    assert shown(150_000, 87_650, 260_000, target=87_600).lower == "87,650"


sizes = st.floats(1e-2, 1e7)


@given(sizes, st.floats(1.0001, 5), st.floats(0.2, 5))
def test_rounding_widens_the_interval_and_keeps_its_order_with_the_requirement(value, factor, ratio):
    lower, upper, target = (float(f"{part:.10g}") for part in (value / factor, value * factor, value * ratio))
    text = shown(value, lower, upper, target)
    assert read(text.lower) <= lower and read(text.upper) >= upper
    assert (read(text.lower) >= target) == (lower >= target)
    assert (read(text.upper) < target) == (upper < target)


def test_a_reliability_keeps_the_digits_of_its_unreliability():
    assert shown_percent(0.999871, 0.999612, 0.999957) == Shown("99.987%", "99.961%", "99.9957%")
    assert shown_percent(None, 0.9, 1.0) == Shown(None, "90.0%", "> 99.9999999%")


def test_stated_numbers_are_not_rounded_and_missing_ones_are_a_dash():
    assert [recorded(87_600.0), recorded(123_456.7, 4), recorded(0.9807)] == ["87,600", "123,457", "0.9807"]
    assert {number(float("nan")), number(None), recorded(float("inf"))} == {"—"}


def test_an_unfinished_test_never_reads_as_finished():
    assert [share_done(share) for share in (0.9996, 0.29, 1.0, 1.2)] == ["99%", "29%", "100%", "100%"]
