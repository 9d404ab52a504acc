import os

import pytest

pytest.register_assert_rewrite("tests.support")


@pytest.fixture
def rounds():
    """`rounds(200)` is range(200), times NOIDLE_TEST_SCALE for a long run."""
    scale = float(os.environ.get("NOIDLE_TEST_SCALE", "1"))
    return lambda count: range(max(1, round(count * scale)))
