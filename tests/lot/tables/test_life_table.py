import pytest

from relpipe.errors import InputError
from tests.readers.views import channels, measured, plain


@pytest.mark.parametrize(
    "content",
    [
        "time,status\n100,failed\n500,censored\n500,censored",
        "Hours,F/S\n100,F\n500,S\n500,S\n",
        "time,failed\n100,1\n500,0\n500,0\n",
        "time,Censored\n100,no\n500,yes\n500,yes\n",
        "time,Censor\n100,0\n500,1\n500,1\n",
        "time,Censor\n100,1\n500,0\n500,0\n",
        "time,Finding\n100,Failed\n500,Suspended\n500,Suspended\n",
        "고장 시간,상태\n100,고장\n500,관측 중단\n500,관측 중단\n",
        "Lot 5,,\nunit,time,status\nA,100,F\nB,500,S\nC,500,S\nTotal,3,\nchecked,,\n",
        "time,mode\n100,open\n500,censored\n500,censored\n",
        "time,time_upper\n100,100\n500,\n500,\n",
    ],
)
def test_ways_to_say_who_failed(record, content):
    life = record(content)
    assert (life.time.tolist(), life.failed.tolist()) == ([100, 500, 500], [True, False, False])
    assert plain(life.time_upper) == [None] * 3
    assert not life.failures_assumed


@pytest.mark.parametrize(
    "content",
    [
        "time,time_upper,status,count\n0,100,F,2\n100,200,F,1\n200,,S,5\n300,,S,0\n",
        "Number in State,Last Inspected,State F or S,State End Time\n2,0,F,100\n1,100,F,200\n5,100,S,200\n",
        "time,time_upper,status,count\n100,,left censored,2\n100,200,interval,1\n200,inf,failed,5\n",
        "Start,End,Frequency\n*,100,2\n100,200,1\n200,*,5\n",
    ],
)
def test_ways_to_write_intervals(record, content):
    life = record(content)
    assert (life.time.tolist(), plain(life.time_upper)) == ([0, 100, 200], [100, 200, None])
    assert (life.failed.tolist(), life.count.tolist()) == ([True, True, False], [2, 1, 5])


def test_times_alone_are_failures_and_say_so(record):
    life = record("Cycles to failure\n100,5\n50,25\n70")
    assert (life.time.tolist(), life.time_unit, life.failures_assumed) == ([100.5, 50.25, 70], "cycles", True)


def test_stresses_get_their_own_names_and_are_not_readings(table, record):
    content = "No.,시료,time,status,Temp (°F),RH,load,고장 모드\n1,01,9,F,185,85,2,open\n2,01,7,S,257,60,3,\n"
    life = record(content)
    assert channels(life) == {"temperature": [185, 257], "humidity": [85, 60], "load": [2, 3]}
    assert (life.channels[0].unit, life.units.tolist(), life.modes.tolist()) == ("°F", ["01", "01"], ["open", ""])
    assert measured(table(content)) == {}


def test_the_plan_names_the_columns(record):
    life = record(
        "Dauer,Heil,Ofen\n100,0,85\n50,1,125\n", {"time": "Dauer", "censored": "Heil", "temperature": "Ofen"}
    )
    assert (life.failed.tolist(), channels(life)) == ([True, False], {"temperature": [85, 125]})


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("-40,,F,1,85", "-40 is negative"),
        ("100,50,F,1,85", "ends at 50, before it starts at 100"),
        ("100,200,S,1,85", "censored at 100"),
        ("100,,maybe,1,85", "'maybe' is not known"),
        ("100,,,1,85", "status is missing"),
        (",,F,1,85", "time is missing"),
        (">1000,,S,1,85", "'>1000' under 'time'"),
        ("100,,F,1.5,85", "count 1.5"),
        ("100,,F,1,-300", "-300 °C is at or below absolute zero"),
        ("100,,F,1,hot", "'hot' under 'temperature'"),
        ("1,000,,F,1,85", "more cells than the header"),
    ],
)
@pytest.mark.parametrize("place", [0, 2, 4])
def test_a_bad_row_is_named(record, row, said, place):
    rows = ["10,,F,1,85", "30,40,F,1,85", "20,,F,1,125", "90,,S,4,125"]
    rows.insert(place, row)
    with pytest.raises(InputError, match=rf"data.csv, line {place + 2}: .*{said}"):
        record("time,time_upper,status,count,temperature\n" + "\n".join(rows))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("Hours,Censor\n100,0\n500,1\n600,0\n", "could mean censored or failed"),
        ("Hours,Qty,Failed\n500,5,0\n1000,5,1\n", "seems to count failures"),
        ("time,failed,suspended\n500,1,0\n1000,1,1\n", "seems to count failures"),
        ("time\n500\n~1000\n700\n", "line 3: '~1000'"),
        ("time,status\n500,interval\n", "line 2: .*no end"),
        ("time,status,,time,status\n500,F,,200,F\n", "side by side"),
    ],
)
def test_tables_that_could_be_misread_are_refused(record, content, said):
    with pytest.raises(InputError, match=said):
        record(content)
