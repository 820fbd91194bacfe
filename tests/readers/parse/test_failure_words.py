"""A word that tells of a failure on one kind of sheet must not pass unseen on another."""

import pytest

from relpipe.errors import InputError
from relpipe.readers.parse.failure_words import mentions_failure, reports_failure, says_all_is_well


def readouts(remark, header="Remarks"):
    return f"Unit,Hours,R,{header}\nU1,0,100.1,\nU1,500,100.4,\nU2,0,100.2,\nU2,500,100.6,{remark}\n"


def lives(remark):
    return f"Unit,Hours,Remarks\nU1,120,\nU2,340,\nU3,700,{remark}\nU4,1000,still running\n"


@pytest.mark.parametrize("word", ["failed", "dead", "NG", "ausgefallen", "불합격", "故障"])
def test_a_plain_word_means_failed_wherever_it_stands(record, word):
    assert record(f"Hours,Status\n100,{word}\n200,censored\n").failed.tolist() == [True, False]
    assert [(remark.row, remark.text) for remark in record(readouts(word)).remarks] == [(3, word)]
    with pytest.raises(InputError, match=r"line 4: .* could mean a failure or a survivor"):
        record(lives(f"{word} - removed"))


@pytest.mark.parametrize("word", ["vented", "burst", "blown", "N.G.", "rejected", "defekt", "쇼트", "短絡"])
def test_a_failed_unit_that_was_removed_is_no_survivor(record, word):
    with pytest.raises(InputError, match=r"line 4: .* could mean a failure or a survivor"):
        record(lives(f"removed ({word})"))


@pytest.mark.parametrize("remark", ["removed", "didn't fail", "ok - no burst", "removed for testing", "고장 없음"])
def test_a_survivor_stays_one(record, remark):
    assert record(lives(remark)).failed.tolist() == [True, True, False, False]


@pytest.mark.parametrize(
    "remark", ["leaking", "electrolyte leaked", "lead fractured", "worn out", "Crack", "균열 발생"]
)
def test_damage_in_a_remark_may_be_a_failure(remark):
    assert mentions_failure(remark)


@pytest.mark.parametrize(
    "remark", ["leakage retested", "leak test", "wear normal", "not leaking", "isn't leaking", "균열 없음"]
)
def test_a_harmless_remark_is_no_failure(remark):
    assert not mentions_failure(remark)


@pytest.mark.parametrize(
    "remark",
    [
        "",
        "-",
        "OK",
        "Passed",
        "all ok",
        "looks good",
        "no visible cracks",
        "cracks: none",
        "still running",
        "이상 없음",
    ],
)
def test_a_remark_that_all_is_well_says_nothing_more(remark):
    assert says_all_is_well(remark)


@pytest.mark.parametrize(
    "remark",
    [
        "no output",
        "not ok",
        "not good",
        "ok until 300 h",
        "ok but dim",
        "not working",
        "no longer stable",
        "7",
        "x",
    ],
)
def test_any_other_word_is_not_taken_for_good_news(remark):
    assert not says_all_is_well(remark)


@pytest.mark.parametrize("note", ["Two units cracked", "1 failure on Friday", "Result: FAIL", "시료 1개 고장 발생"])
def test_a_note_may_report_a_failure(note):
    assert reports_failure(note)


@pytest.mark.parametrize(
    "note", ["Time to failure", "F = failed", "Failed units: 0", "Open circuit voltage", "A unit fails if R > 5%"]
)
def test_a_title_or_a_legend_reports_none(note):
    assert not reports_failure(note)
