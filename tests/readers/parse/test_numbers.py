import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relpipe.errors import InputError
from relpipe.readers.parse.headers import climate_quantity
from relpipe.readers.parse.numbers import parse_number
from tests.readers.views import channels, skipped


@given(st.floats(-1e9, 1e9), st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", "."), ("", ",")]))
def test_grouped_numbers_read_back_whatever_the_setting(value, marks):
    text = f"{value:,.2f}".translate({ord(","): marks[0], ord("."): marks[1]})
    assert parse_number(text, ".") == parse_number(text, ",") == float(f"{value:.2f}")


@pytest.mark.parametrize(
    ("cells", "meant"),
    [
        (["1,234", "950"], [1234, 950]),
        (["1,234", "2"], [1.234, 2]),
        (["1,234", "0,987"], [1.234, 0.987]),
        (["1.234", "950,5"], [1234, 950.5]),
        (["1,234", "2,345.5"], [1234, 2345.5]),
    ],
)
def test_the_other_cells_settle_a_doubtful_one(record, cells, meant):
    assert record("time;status\n" + "".join(f"{cell};F\n" for cell in cells)).time.tolist() == meant


def test_an_ambiguous_number_names_the_setting(record):
    life = "time;status\n1,234;F\n2,345;F\n"
    with pytest.raises(InputError, match=r"'1,234'.*decimal.*--decimal"):
        record(life)
    assert record(life, decimal=",").time[0] == 1.234
    assert record(life, decimal=".").time[0] == 1234


def test_decimal_commas_between_commas_are_refused(table):
    with pytest.raises(InputError, match="decimal commas"):
        table("unit,time,r\nA,0,99,5\nA,100,99,7\n")


def test_suffixes_are_brought_to_one_unit(record):
    sheet = record("unit,time,r\nA,0 h,950 Ω\nA,30 min,1.2 kΩ\nA,2 h,990 Ω\n")
    assert (sheet.elapsed.tolist(), sheet.elapsed_unit) == ([0, 0.5, 2], "h")
    assert (channels(sheet), sheet.channels[0].unit) == ({"r": [950, 1200, 990]}, "Ω")


def test_marks_and_stray_words(table):
    cells = ["1.5", "9.9E+37", "-9.9E37", "OL", "+++++++", "9.91e37", "n/a", "1.5 V", "see note", "2.5"]
    log = table("Time (s),r (Ohm),v\n" + "".join(f"{row},{cell},1\n" for row, cell in enumerate(cells)))
    assert log.data["c0"].to_pylist() == [1.5, math.inf, -math.inf, math.inf, math.inf, None, None, None, None, 2.5]
    assert list(skipped(log).values()) == [(2, 9)]


@pytest.mark.parametrize(
    ("label", "unit", "quantity"),
    [
        ("CH1", "degC", "temperature"),
        ("온도", None, "temperature"),
        ("Humi PV", "%", "humidity"),
        ("Input 2", "%RH", "humidity"),
        ("Dew point", "°C", None),
        ("Temp output", "%", None),
        ("C1", "µF", None),
    ],
)
def test_what_a_chamber_column_measures(label, unit, quantity):
    assert climate_quantity(label, unit) == quantity
