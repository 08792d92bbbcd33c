import pytest
from support import small

from ns3_peco import InputError, Result, run


def test_a_run_with_no_periods_can_be_saved_and_a_damaged_one_is_named(tmp_path):
    run(small(energy_min_j=0, energy_max_j=0)).save(tmp_path)
    assert Result.load(tmp_path).lifetime(50) == 0
    (tmp_path / "nodes.csv").write_text("node;label\n")
    with pytest.raises(InputError, match="no longer as"):
        Result.load(tmp_path)
    (tmp_path / "summary.json").write_text('{"format_version": 99}')
    with pytest.raises(InputError, match="later ns3-peco"):
        Result.load(tmp_path)
