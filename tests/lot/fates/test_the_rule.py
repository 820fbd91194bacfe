"""A failure that is hidden anywhere in a passing lot holds back its pass, and clutter changes nothing.

The headers and the words are made up from the seed, so no list of words can know them. All the data is simulated.
"""

import os
import re
import zlib
from datetime import date, timedelta

import numpy as np
import pytest

from tests.lot.fates.cluttered_lots import AGES, LAYOUTS, Sheet, made_up_word

SEEDS = range(*map(int, os.environ.get("RELPIPE_RULE_SEEDS", "0:2").split(":")))


def clean(layout, kind, seed):
    return Sheet(np.random.default_rng([seed, zlib.crc32(f"{layout} {kind.__name__}".encode())]), layout)


def add(sheet, cell, header=None):
    sheet.columns[header or made_up_word(sheet.random, 7)] = cell


def marked(sheet, usual, odd, *, once=False):
    """Add a column that says `odd` of one surviving unit, from some readout on, and `usual` elsewhere."""
    unit, start = sheet.survivor(), int(sheet.random.integers(1, sheet.readouts)) if sheet.readouts > 1 else 0
    is_odd = lambda other, at: other == unit and (at == start if once else at >= start)  # noqa: E731
    if sheet.layout == "units across":
        for other, name in enumerate(sheet.names):
            add(sheet, lambda _, at, other=other: odd if is_odd(other, at) else usual(other, at), f"{name} zuvek")
    else:
        add(sheet, lambda other, at: odd if is_odd(other, at) else usual(other, at))


def sentence(sheet):
    words = " ".join(made_up_word(sheet.random).lower() for _ in range(2))
    return f"Unit {sheet.names[sheet.survivor()]} {words}"


def a_remark(sheet):
    marked(sheet, lambda *_: None, f"{made_up_word(sheet.random)} {made_up_word(sheet.random)}", once=True)


def a_remark_among_good_ones(sheet):
    marked(sheet, lambda unit, at: ["ok", None, "no cracks"][(unit + at) % 3], made_up_word(sheet.random))


def a_word_among_others(sheet):
    usual = made_up_word(sheet.random)
    marked(sheet, lambda *_: usual, made_up_word(sheet.random))


def a_word_among_initials(sheet):
    marked(sheet, lambda unit, at: ["AB", "CD"][(at if sheet.readouts > 1 else unit) % 2], "kuva belo", once=True)


def a_flag(sheet):
    usual, odd = [(0, 1), (1, 0), (1, 7), (True, False), ("N", "Y"), (None, "x"), (None, 1)][
        sheet.random.integers(7)
    ]
    marked(sheet, lambda *_: usual, odd)


def a_jump_in_another_reading(sheet):
    noise = sheet.random.normal(0, 0.1, (sheet.size, len(AGES))).round(2)
    marked(sheet, lambda unit, at: round(27 + float(noise[unit, at]), 2), 463.2)


def a_failure_word_on_every_unit(sheet):
    word = str(sheet.random.choice(["FAIL", "cracked", "seal broken", "불량"]))
    add(sheet, lambda unit, at: word if at or sheet.readouts == 1 else None)


def a_repeated_row(sheet):
    sheet.repeated, sheet.survive = (sheet.survivor(), int(sheet.random.integers(1, len(AGES)))), True


def a_footer(sheet):
    sheet.below += [[], [sentence(sheet)]]


def a_title(sheet):
    sheet.above += [[sentence(sheet)], []]


def a_sheet_of_notes(sheet):
    sheet.sheets[made_up_word(sheet.random)] = [["Checked on Monday"], [sentence(sheet)]]


def a_sheet_of_a_few_units(sheet):
    rows = [[sheet.names[sheet.survivor()], made_up_word(sheet.random), 412]]
    sheet.sheets[made_up_word(sheet.random)] = [["Unit", *(made_up_word(sheet.random) for _ in range(2))], *rows]


def a_sheet_of_retests(sheet):
    name, sheet.survive = sheet.names[sheet.survivor()], True
    rows = [["Unit", "Hours", "r"], [name, 1000, 109.5]]
    lives = [["Unit", "Hours", "Status"], [name, 40, "failed"]]
    sheet.sheets[made_up_word(sheet.random)] = lives if sheet.layout == "life table" else rows


FAULTS = [
    a_remark,
    a_remark_among_good_ones,
    a_word_among_others,
    a_word_among_initials,
    a_flag,
    a_jump_in_another_reading,
    a_failure_word_on_every_unit,
    a_repeated_row,
    a_footer,
    a_title,
    a_sheet_of_notes,
    a_sheet_of_a_few_units,
    a_sheet_of_retests,
]


def who_measured(sheet):
    names = [made_up_word(sheet.random) for _ in range(3)]
    add(sheet, lambda unit, at: names[(at if sheet.readouts > 1 else unit) % 3])


def the_meter(sheet):
    name = f"{made_up_word(sheet.random)}-2"
    add(sheet, lambda *_: name)


def the_socket(sheet):
    places, prefix = sheet.random.permutation(sheet.size) + 1, ["", "J"][sheet.random.integers(2)]
    add(sheet, lambda unit, _: f"{prefix}{places[unit]}" if prefix else int(places[unit]))


def the_board(sheet):
    add(sheet, lambda unit, _: 2612 + unit % 3)


def the_room(sheet):
    levels = sheet.random.normal(23, 0.7, (sheet.size, len(AGES))).round(1)
    header = str(sheet.random.choice(["Room temp (°C)", "Ambient", "Lab T"]))
    add(sheet, lambda unit, at: float(levels[unit if sheet.readouts == 1 else 0, at]), header)


def the_date(sheet):
    add(sheet, lambda unit, at: str(date(2026, 3, 2) + timedelta(AGES[at] // 20 + (unit > 9))), "Entered")


def another_reading(sheet):
    levels = sheet.random.normal(47, 1, (sheet.size, 1)) + sheet.random.normal(0, 0.05, (sheet.size, len(AGES)))
    add(sheet, lambda unit, at: round(float(levels[unit, at]), 2), f"{made_up_word(sheet.random)} (uH)")


def good_news(sheet):
    words = sheet.random.choice(
        [None, None, None, "ok", "PASS", "no cracks", "looks good", "이상 없음"], (sheet.size, 6)
    )
    add(sheet, lambda unit, at: words[unit, at], str(sheet.random.choice(["Remarks", made_up_word(sheet.random)])))


def a_flag_that_never_rises(sheet):
    value = [0, 1, True, "N"][sheet.random.integers(4)]
    add(sheet, lambda *_: value)


def a_plain_title(sheet):
    sheet.above += [["Time to failure study, oven 2"], [f"Units {sheet.names[0]} to {sheet.names[-1]}"], []]
    sheet.below += [[], [f"Checked by {made_up_word(sheet.random)}"], ["No failures seen after 500 h"]]


def a_cover_sheet(sheet):
    rows = [["Customer", made_up_word(sheet.random)], ["Criterion", "fails if R > 105%"], ["Samples", sheet.size]]
    sheet.sheets[made_up_word(sheet.random)] = rows


def a_sheet_of_places(sheet):
    rows = ([name, unit + 1, ["left", "right"][unit % 2]] for unit, name in enumerate(sheet.names))
    sheet.sheets[made_up_word(sheet.random)] = [["Unit", *(made_up_word(sheet.random) for _ in range(2))], *rows]


CLUTTER = [
    who_measured,
    the_meter,
    the_socket,
    the_board,
    the_room,
    the_date,
    another_reading,
    good_news,
    a_flag_that_never_rises,
    a_plain_title,
    a_cover_sheet,
    a_sheet_of_places,
]


def everything(sheet):
    for kind in CLUTTER:
        kind(sheet)


def numbers(result):
    found = result.to_dict()
    units = [(unit["unit"], unit["status"], unit["time"]) for unit in found["units"]]
    return found["verdict"], found["use"], found["requirement"], units


def blockers(result):
    return [finding.message.text() for finding in result.findings if finding.severity == "blocker"]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("fault", FAULTS)
def test_a_hidden_failure_never_passes_and_the_offered_line_settles_it(tmp_path, layout, fault):
    for seed in SEEDS:
        sheet = clean(layout, fault, seed)
        if seed % 2:
            everything(sheet)
        fault(sheet)
        result = sheet.lot().analyse(tmp_path / str(seed))
        assert result.verdict != "pass", seed
        offered = [found[0] for text in blockers(result) if (found := re.search(r"ignore: \[.*\]", text))]
        if seed == SEEDS[0] and result.verdict == "inconclusive" and len(offered) == len(blockers(result)) == 1:
            sheet.plan_lines = offered
            settled = sheet.lot().analyse(tmp_path / f"{seed} settled")
            assert (settled.verdict, blockers(settled)) == ("pass", []), seed


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("clutter", [*CLUTTER, everything])
def test_clutter_passes_with_the_same_numbers(tmp_path, layout, clutter):
    for seed in SEEDS:
        sheet = clean(layout, clutter, seed)
        expected = numbers(sheet.lot().analyse(tmp_path / f"{seed} clean"))
        clutter(sheet)
        result = sheet.lot().analyse(tmp_path / str(seed))
        assert (result.verdict, blockers(result)) == ("pass", []), seed
        assert numbers(result) == expected, seed
