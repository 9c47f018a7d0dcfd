from importlib import import_module

import pytest

from proofs._moved import MOVED


@pytest.mark.parametrize("old", MOVED)
def test_a_released_path_gives_the_same_module(old):
    assert import_module(old) is import_module(MOVED[old])
