"""Life tables as engineers type them."""

import pytest

import relpipe
from relpipe.errors import InputError
from tests.readers.views import plain


def fates(life):
    """Each row's start, end (None for a survivor) and count."""
    ends = [
        (upper or time) if failed else None
        for time, upper, failed in zip(life.time, plain(life.time_upper), life.failed, strict=True)
    ]
    return list(zip(life.time.tolist(), ends, life.count.tolist(), strict=True))


ONE_OF_77 = [(168, 500, 1), (1000, None, 76)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Qty,Hours,Failed\n77,168,0\n77,500,0\n77,1000,0\n", [(1000, None, 77)]),
        ("Qty,Hours,Failed\n77,168,0\n77,500,0\n76,1000,0\n", [(500, None, 1), (1000, None, 76)]),
        ("Qty,Hours,Failed\n77,168,0\n77,500,1\n76,1000,0\n", ONE_OF_77),
        ("Qty,Hours,Failed\n77,168,0\n77,500,1\n77,1000,0\n", ONE_OF_77),
        ("Units,Hours,Failures\n77,168,0\n77,500,1\n76,1000,0\n", ONE_OF_77),
        ("Devices,Hours,Failures\n77,168,0\n77,500,1\n76,1000,0\n", ONE_OF_77),
        ("Units,Hours,Status\n2,10,F\n1,20,F\n3,90,S\n", [(10, 10, 1), (20, 20, 1), (90, None, 1)]),
        ("SS,Hours,Cumulative failures\n77,168,0\n77,500,1\n77,1000,1\n", ONE_OF_77),
        ("Read point,Sample size,Rejects,Passed\n0,77,0,77\n168,77,0,77\n500,77,1,76\n1000,76,0,76\n", ONE_OF_77),
        ("시험 시간,시료 수,고장 수\n168,77,0\n500,77,1\n1000,76,0\n", ONE_OF_77),
        ("Qty,Hours,Failed\n20,100,3\n17,200,2\n", [(0, 100, 3), (100, 200, 2), (200, None, 15)]),
        ("Lot,Sample size,Hours,Failures\nA,77,1000,0\nB,77,1000,0\nC,77,1000,0\n", [(1000, None, 77)] * 3),
        ("Lot,Qty,Hours,Failed\nA,77,1000,0\nB,77,1000,1\n", [(1000, None, 77), (0, 1000, 1), (1000, None, 76)]),
        (
            "Lot,Qty,Hours,Fails\n1,77,500,0\n,77,1000,0\n2,45,500,0\n,45,900,0\n",
            [(1000, None, 77), (900, None, 45)],
        ),
        ("Temp,Qty,Hours,Fails\n125,77,1000,0\n150,77,500,0\n", [(1000, None, 77), (500, None, 77)]),
        ("Qty,Hours,Result\n77,168,Pass\n77,500,Pass\n", [(500, None, 77)]),
        ("Qty,Hours,Failed\n77,168,No\n77,500,No\n", [(500, None, 77)]),
        ("Qty,Hours,Result\n77,168,Pass\n30,500,Fail\n47,500,Pass\n", [(168, 500, 30), (500, None, 47)]),
        ("time,failed,count\n100,1,2\n200,1,1\n500,0,30\n", [(100, 100, 2), (200, 200, 1), (500, None, 30)]),
        ("time,status,count\n500,censored,20\n900,censored,20\n", [(500, None, 20), (900, None, 20)]),
    ],
)
def test_read_points_count_each_unit_once(record, content, expected):
    assert fates(record(content)) == expected


@pytest.mark.parametrize(
    "content",
    [
        "S/N,Hours,Remarks\n1,420,cracked\n2,610,stopped working early\n3,1000,still running\n4,1000,No failure\n",
        "S/N,Hours,비고\n1,420,균열\n2,610,\n3,1000,시험 중\n4,1000,미고장\n",
        "S/N,Hours,What we saw\n1,420,cracked\n2,610,worn\n3,1000,did not fail\n4,1000,test ended\n",
        "S/N,Hours,Failure mode\n1,420,Crack\n2,610,Wear\n3,1000,\n4,1000,none\n",
        "S/N,Time to failure (h)\n1,420\n2,610\n3,>1000\n4,1000+\n",
        "Hours\n420\n610\n>1000\n1000+\n",
        "S/N,Hours,Status\nA,420,F\nB,610,F\nC,>1000,S\nD,1000,S\n",
        "S/N,Cycles (x1000),Status\n1,0.42,F\n2,0.61,F\n3,1,S\n4,1,S\n",
        "S/N,Cycles x 10^3,Status\n1,0.42,F\n2,0.61,F\n3,1,S\n4,1,S\n",
        "miles,mode,event\n420,Mode1,Failure\n610,Mode2,Failure\n1000,Censored,Censored\n1000,Censored,Censored\n",
        "Start Time,End Time\n420,420\n610,610\n1000,*\n1000,.\n",
        "Time,Censor\n420,F\n610,F\n1000,C\n1000,C\n",
    ],
)
def test_ways_to_mark_survivors(record, content):
    life = record(content)
    assert fates(life) == [(420, 420, 1), (610, 610, 1), (1000, None, 1), (1000, None, 1)]
    assert not life.failures_assumed


@pytest.mark.parametrize(
    "content",
    [
        "Qty,Last OK (h),Found failed (h),Failure mode\n2,250,500,Wear\n1,500,750,Crack\n18,1000,,\n",
        "Number in State,Last Inspected,State F or S,State End Time,Subset ID\n"
        "2,250,F,500,Wear\n1,500,F,750,Crack\n18,1000,S,1000,\n",
    ],
)
def test_modes_are_not_legs(record, content):
    life = record(content)
    assert fates(life) == [(250, 500, 2), (500, 750, 1), (1000, None, 18)]
    assert (life.modes.tolist(), life.legs) == (["Wear", "Crack", ""], None)


def test_subsets_that_divide_the_survivors_are_not_pooled(record):
    life = record("State F or S,Time,Subset ID\nF,10,Old\nS,50,Old\nF,30,New\nS,50,New\n")
    assert (life.legs.tolist(), life.modes) == (["Old", "Old", "New", "New"], None)


def test_lives_from_dates(record):
    content = "S/N,Start date,Failure date,Status\n1,05/01/2026,07/02/2026,F\n2,05/01/2026,09/03/2026,S\n"
    life = record(content, date_order="dmy")
    assert (fates(life), life.time_unit) == ([(33, 33, 1), (63, None, 1)], "d")
    with pytest.raises(InputError, match="date_order"):
        record(content)


@pytest.mark.parametrize("header", ["Cycles,Status", "고장 시간,상태"])
def test_grouped_thousands(record, header):
    assert record(f'{header}\n"92,214",F\n"150,000",S\n').time.tolist() == [92214, 150000]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Qty,Hours,Fails\n77,168,0\n77,500,1\n77,1000,1\n", "new failures at each read point or all so far"),
        ("Qty,Hours,Fails\n45,168,0\n77,500,0\n", "line 3: the sample grows"),
        ("Qty,Hours,Fails\n77,168,0\n77,168,0\n77,500,0\n", "comes twice"),
        ("Qty,Hours,Fails\n7,168,9\n", "9 of 7 units"),
        ("Hours,Failures\n168,0\n500,2\n", "Add a column Sample size"),
        ("Qty,Hours,Result\n77,168,Pass\n75,500,Pass\n", "may be those that passed at 168"),
        ("Qty,Hours,Result\n77,168,Pass\n30,500,Fail\n45,500,Pass\n", "may be those that passed at 168"),
        ("Qty,Hours,Status\n77,168,running\n77,500,running\n", "may be those that passed at 168"),
        ("Qty,Hours,Remarks\n77,168,no failures\n77,500,no failures\n", "may be those that passed at 168"),
        ("Hours,Remarks\n420,cracked but still running\n900,worn\n", "line 2: .*a failure or a survivor"),
        ("Hours,Remarks\n420,not working\n900,still running\n", "line 2: .*a failure or a survivor"),
        ("Hours,Mode\n420,\n610,Wear\n1000,\n", "line 2: it has neither a status nor a mode"),
        ("S/N,TTF\n1,420\n2,610\n3,no failure\n", "line 4: 'no failure' .* as in >1000"),
        ("Hours,Status\n420,F\n>1000,F\n", "line 3: .*disagree"),
        ("Start date,End date,Status\n2026-01-05,2026-01-25,F\n2026-01-05,,S\n", "line 3: .*last seen working"),
        ("Hours,Status,Weight\n10,F,1\n20,F,1\n90,S,30\n", "columns: {count: Weight}"),
        ("Hours,Status,Units\n10,F,1\n20,F,1\n90,S,26\n", "columns: {count: Units}"),
        ("Hours,Status,Units\n10,F,1\n20,F,2\n90,S,26\n", "columns: {count: Units}"),
        ("Hours,Status,Units\n10,F,2.0\n20,F,1.0\n90,S,26.0\n", "columns: {count: Units}"),
        ("Hours,Status,Units\n10,F,\n20,F,\n90,S,26\n", "columns: {count: Units}"),
        ('Hours,Status,Parts\n10,F,1 pcs\n90,S,"1,200 pcs"\n', "columns: {count: Parts}"),
        ("Hours,Status,Aantal\n10,F,2\n20,F,3\n90,S,26\n", "columns: {count: Aantal}"),
        ("Hours,Status,Total\n10,F,1\n20,F,2\n90,S,26\n", "columns: {count: Total}"),
        ("Unit,Hours,Status\n1,10,F\n2,20,F\n3-30,90,S\n", "line 4: '3-30' may be several"),
        ("Unit,Hours,Status\nA1,10,F\nA2,20,F\nA3-A30,90,S\n", "line 4: 'A3-A30' may be several"),
        ("Unit,Hours,Status\nA1,10,F\nA2,20,F\nthe rest,90,S\n", "line 4: 'the rest' may be several"),
        ("Unit,Hours,Status\nA1,10,F\nA2,20,F\nThe other 27 survived 90 h\n", "line 4: .*units that have no row"),
        ("Hours,Failed,Passed\n168,0,30\n500,1,29\n1000,1,28\n", "'Failed' seems to count failures"),
        ("Unit,T0,T1,T2\nA,1.5,1.6,1.7\nB,1.4,1.5,1.6\n", "may number the readouts"),
        ("Unit,Readout,r\nA,1,1.5\nA,2,1.6\nA,3,1.7\n", "seems to number the readouts"),
        ("Sample,Time,Unit,Status\nA,500,h,F\nB,30,days,F\n", "gives 'Time' several units"),
        ("Sample,Hours,Value,Unit\nA,0,1.5,V\nA,5,1.6,mA\n", "line 3: 'Value' changes from V to mA"),
        ("Hours,Status,Units\n1000,S,77\n", "columns: {count: Units}"),
        ("Hours,Status,Parts\n10,F,2\n90,S,2\n", "columns: {count: Parts}"),
    ],
)
def test_a_doubt_is_refused_with_its_cause(record, content, said):
    with pytest.raises(InputError, match=said):
        record(content)


@pytest.fixture
def analysed(tmp_path):
    """The units, failures and blockers of a lot that has these tables."""

    def analyse(*tables):
        (tmp_path / "L").mkdir()
        for number, content in enumerate(tables):
            (tmp_path / "L" / f"{number}.csv").write_text(content, encoding="utf-8")
        (tmp_path / "L.yaml").write_text("lot: L\nlife: {distribution: exponential}\n", encoding="utf-8")
        result = relpipe.analyze(tmp_path / "L.yaml", tmp_path / "L").to_dict()
        blockers = {finding["code"] for finding in result["findings"] if finding["severity"] == "blocker"}
        return result["legs"]["all"]["units"], result["legs"]["all"]["failures"], blockers

    return analyse


@pytest.mark.parametrize(
    "content",
    [
        "Hours,Status,Socket\n10,F,1\n20,F,2\n90,S,3\n",
        "Hours,Status,Board\n10,F,1\n90,S,2\n90,S,2\n",
        "Hours,Status,Voltage\n10,F,3\n20,F,3\n90,S,12\n",
        "Unit,Hours,Status,Board\n85-01,10,F,1\n85-02,20,F,1\n85-03,90,S,9\nS = still running at 90 h\n",
    ],
)
def test_other_whole_numbers_are_no_counts(record, content):
    assert record(content).count.tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    "content",
    ["Time,Units,Status\n20,days,F\n60,days,S\n", "Time to failure in days\nUnit,Time,Status\nA,20,F\nB,60,S\n"],
)
def test_the_unit_of_time_may_stand_beside_or_above(record, content):
    life = record(content)
    assert (life.time.tolist(), life.time_unit) == ([20, 60], "d")


def test_the_plan_can_make_units_a_count(record):
    life = record("Hours,Status,Units\n10,F,1\n20,F,1\n90,S,26\n", {"count": "Units"})
    assert (fates(life), life.units) == ([(10, 10, 1), (20, 20, 1), (90, None, 26)], None)


def test_a_lot_counts_read_points_once(analysed):
    assert analysed("Qty,Hours,Failed\n77,168,0\n77,500,2\n75,1000,3\n")[:2] == (77, 5)


def test_a_named_unit_is_followed_through_its_read_points(analysed):
    rows = "A,168,Pass\nB,168,Pass\nA,500,Pass\nB,500,Fail\nA,1000,Pass\n"
    assert analysed("Unit,Hours,Result\n" + rows)[:2] == (2, 1)


@pytest.mark.parametrize(
    ("tables", "code"),
    [
        (["Qty,Hours,Result\n77,500,Pass\n", "Qty,Hours,Result\n77,1000,Pass\n"], "records-conflict"),
        (["time,status\n11,F\n23,F\n37,F\n", "time,status\n11,F\n23,F\n39,F\n"], "records-conflict"),
        (["Hours\n420\n610\n1000\n1000\n1000\n"], "status-assumed"),
    ],
)
def test_what_may_be_miscounted_blocks_the_verdict(analysed, tables, code):
    assert code in analysed(*tables)[2]
