import pytest

from relpipe.errors import InputError
from relpipe.units import conversion


@pytest.mark.parametrize(
    ("logged", "wanted", "reading", "converted"),
    [
        ("ADC", "mA", 0.1, 100),
        ("Amp DC", "uA", 1e-3, 1000),
        ("Vdc", "mV", 1, 1000),
        ("mV", "V", 1500, 1.5),
        ("OHM", "kΩ", 4700, 4.7),
        ("mOhm", "ohm", 5, 0.005),
        ("MOhm", "ohm", 5, 5e6),
        ("F", "°C", 185, 85),
        ("F", "uF", 1e-6, 1),
        ("pF", "F", 1e3, 1e-9),
        ("nF", "µF", 470, 0.47),
        ("pA", "nA", 950, 0.95),
        ("kPa", "Pa", 1, 1000),
        ("nm", "µm", 450, 0.45),
        ("MADC", "A", 20, 0.02),
        ("K", "C", 358.15, 85),
        ("lm/W", "lm/W", 3, 3),
    ],
)
def test_conversions(logged, wanted, reading, converted):
    factor, offset = conversion(logged, wanted)
    assert reading * factor + offset == pytest.approx(converted)


@pytest.mark.parametrize(
    ("logged", "wanted"), [("V", "mA"), ("widgets", "V"), ("dBm", "mW"), ("(", "V"), ("µF", "°C"), ("°F", "µF")]
)
def test_a_mismatch_is_an_error(logged, wanted):
    with pytest.raises(InputError, match="cannot be converted"):
        conversion(logged, wanted)
