from tests.docs.results import result_names
from tests.docs.surface import released


def test_results_keep_their_released_names_and_gain_none_unawares(tmp_path):
    offered, promised = result_names(tmp_path), {name for name in released() if name.startswith("result")}
    assert promised - offered == set(), "a released name may never go"
    assert offered - promised == set(), "to make these public for ever, run tests/docs/surface.py"
