import pytest

from relpipe.errors import InputError
from relpipe.readers.formats.plugins import plugin_readers
from tests.readers.samples import LOG
from tests.readers.views import measured, times


def test_a_described_format(table):
    rig = {
        "name": "rig-7",
        "files": "*.csv",
        "contains": "RIG7",
        "separator": "#",
        "first_data_line": 2,
        "names": ["tick", "v (V)", "fan", "goal"],
        "elapsed": "tick",
        "elapsed_unit": "min",
        "start": "2026-03-14 09:00",
        "setpoints": ["goal"],
        "ignore": ["fan"],
        "missing": [-1],
    }
    log = table("RIG7\n0#1.234#1#5\n30#-1#1#5\n60#2.5#0#5\n", formats=(rig,))
    assert (log.format, times(log)[-1]) == ("rig-7", "2026-03-14 10:00:00")
    assert measured(log) == {("v", "V"): [1.234, None, 2.5]}
    assert table(LOG, formats=(rig,)).format == "table"
    with pytest.raises(InputError, match="seperator: unknown key; the nearest is separator"):
        table(LOG, formats=({"name": "x", "seperator": ";"},))


def test_a_package_adds_a_reader(table, tmp_path, monkeypatch):
    (tmp_path / "acme-1.dist-info").mkdir()
    (tmp_path / "acme-1.dist-info/METADATA").write_text("Name: acme\nVersion: 1\n")
    (tmp_path / "acme-1.dist-info/entry_points.txt").write_text(f"[relpipe.readers]\nacme = {__name__}:Acme\n")
    monkeypatch.syspath_prepend(tmp_path)
    plugin_readers.cache_clear()
    try:
        added = table(b"ACME\x00\x01")
        assert (added.format, added.columns[0].unit, added.data["c0"].to_pylist()) == ("acme", "V", [0, 1])
        with pytest.raises(InputError, match="added reader 'acme' failed"):
            table(b"ACME\x00")
        assert table(LOG).format == "table"
    finally:
        plugin_readers.cache_clear()


class Acme:
    @staticmethod
    def recognises(name, head):
        return head.startswith(b"ACME")

    @staticmethod
    def read(stream):
        return {"Time (s)": [0, 10], "CH1 (V)": list(stream.read()[4:])}
