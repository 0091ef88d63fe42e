"""The atomic writer."""

import pytest

from symact.files import replacing


def test_a_file_is_replaced_whole_or_not_at_all(tmp_path):
    (target := tmp_path / "values.csv").write_text("old")
    with pytest.raises(KeyError), replacing(target) as draft:
        draft.write_text("half")
        raise KeyError
    assert target.read_text() == "old"
    with replacing(target) as draft:
        draft.write_text("new")
    assert target.read_text() == "new"
    assert list(tmp_path.iterdir()) == [target]
