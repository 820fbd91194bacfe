import datetime as dt
import io

import pyarrow as pa
import pyarrow.parquet as pq

from relpipe.readers import limits
from tests.readers.views import measured, times


def test_parquet(table, monkeypatch):
    monkeypatch.setattr(limits, "CHUNK_CELLS", 32)
    stamps = pa.array([dt.datetime(2026, 3, 14, hour, tzinfo=dt.UTC) for hour in range(5)])
    stream = io.BytesIO()
    pq.write_table(pa.table({"when": stamps, "v (V)": [1.234, 2.5, None, 9.9e37, 4.0], "list": [[1]] * 5}), stream)
    log = table(stream.getvalue())
    assert (times(log)[-1], log.utc_offset_minutes) == ("2026-03-14 04:00:00", 0)
    assert measured(log) == {("v", "V"): [1.234, 2.5, float("inf"), 4.0]}
    assert log.data["c1"].to_pylist() == ["[1]"] * 4
