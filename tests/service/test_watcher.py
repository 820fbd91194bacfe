import pytest

from relpipe.errors import InputError
from relpipe.report.folder import kept_numbers
from relpipe.report.summary import read_summary
from relpipe.service.watcher import Watcher
from tests.workspace.lab import (
    first_life,
    make_lab,
    open_update,
    plain_flow,
    plain_pass,
    results,
    write,
    write_log,
    write_plan,
)


class Bench:
    """A watcher that gets no file events, on a clock that the test moves."""

    def __init__(self, root):
        self.root, self.now, self.passes, self.said = root, 0.0, [], []
        self.watcher = Watcher(open_update(root), self.flow, self.said.append, clock=lambda: self.now)

    def flow(self, update):
        self.passes.append(plain_flow(update))
        return self.passes[-1]

    def watch(self, seconds):
        end = self.now + seconds
        while self.now < end:
            self.now += self.watcher.look()


@pytest.fixture
def bench(tmp_path):
    bench = Bench(make_lab(tmp_path, "A"))
    bench.watch(10)
    return bench


def test_polling_alone_finds_files_plans_and_retractions(bench):
    assert [done.stored for done in bench.passes] == [("inbox/A/scan.csv",)]
    write_log(bench.root, "A", range(200, 300), "later.csv")
    bench.watcher.look()
    assert len(bench.passes) == 1, "the new file has not settled"
    bench.watch(5)
    assert results(bench.root, "A")["legs"]["hot"]["failures"] == 1

    other = open_update(bench.root)
    other.warehouse.retract("inbox/A/later.csv", other.settings.read_options)
    write_plan(bench.root, "A", limit=0.4)
    bench.watch(30)
    assert first_life(bench.root, "A") == pytest.approx(300)
    assert len(results(bench.root, "A")["inputs"]) == 1


def test_a_problem_is_said_once_and_starts_no_more_flows(bench):
    write(bench.root / "configs/lots/A.yaml", "lot: A\nlegz: {}")
    (bench.root / "inbox/A/bad.csv").write_bytes(bytes(range(256)) * 4)
    bench.watch(400)
    assert len(bench.passes) == 2
    assert [sum(word in line for line in bench.said) for word in ("legz", "inbox/A/bad.csv:")] == [1, 1]


def test_bad_settings_show_on_the_index_until_they_are_fixed(bench):
    index = bench.root / "reports/index.html"
    write(bench.root / "relpipe.yaml", "langage: ko")
    with pytest.raises(InputError) as caught:
        bench.watch(5)
    bench.watcher.show_error(caught.value)
    assert "langage" in index.read_text(encoding="utf-8")
    write(bench.root / "relpipe.yaml", "language: en")
    bench.watch(5)
    assert "langage" not in index.read_text(encoding="utf-8")


def test_the_watcher_stands_back_while_a_run_writes(bench):
    write_plan(bench.root, "A", limit=0.4)
    with open_update(bench.root).warehouse.writing():
        bench.watch(10)
    assert len(bench.passes) == 1
    bench.watch(10)
    assert len(bench.passes) == 2


def test_a_growing_log_gives_interim_updates_until_a_run_issues_one(bench):
    folder = bench.root / "reports/A"
    for hours in (210, 220, 230):
        write_log(bench.root, "A", range(hours))
        bench.watch(30)
        assert results(bench.root, "A")["inputs"][0]["rows"] == hours
    assert len(bench.passes) == 4, "an interim update is not taken for work to do"
    assert (read_summary(folder).revision, read_summary(folder).interim, kept_numbers(folder)) == (1, True, [1])

    assert [plain_pass(bench.root)[0] for _ in range(2)] == [["A"], []]
    assert (read_summary(folder).revision, read_summary(folder).interim, kept_numbers(folder)) == (2, False, [1])
