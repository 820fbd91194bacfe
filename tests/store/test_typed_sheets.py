import pytest

from relpipe.readers.files import read_file

pytestmark = pytest.mark.usefixtures("no_catalog_file")

DOUBTFUL = "S/N,0 h,500 h,Final\nU1,100.1,SHORT,\nU2,100.2,<1,107.2\nU3,100.3,100.7,107.3\n"
CORRECTED = "S/N,0 h,500 h,1000 h\nU1,100.1,SHORT,\nU2,100.2,100.6,107.2\nU3,100.3,100.7,107.3\n"


@pytest.mark.parametrize(("versions", "losses"), [([DOUBTFUL], ["Final"]), ([DOUBTFUL, CORRECTED], [])])
def test_the_warehouse_gives_back_what_was_typed_last(lab, versions, losses):
    for text in versions:
        lab.drop("L1/r.csv", text)
    (source,) = lab.warehouse.sources("L1")
    assert source.tables == read_file(lab.workspace / "inbox/L1/r.csv")
    (table,) = source.tables
    assert "SHORT" in table.data.columns[-1].to_pylist()
    assert [entry.loss.text for entry in table.skipped if entry.loss] == losses
