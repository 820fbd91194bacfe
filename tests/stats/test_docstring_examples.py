"""The examples in the docstrings of the public fits and calculators print what they say."""

import doctest
import inspect

import pytest

from relpipe import calc, fit_life, fit_modes

FUNCTIONS = [fit_life, fit_modes, *filter(inspect.isfunction, (getattr(calc, name) for name in calc.__all__))]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_the_example_gives_its_printed_result(function):
    (example,) = doctest.DocTestFinder().find(function)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed
