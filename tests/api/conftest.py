import json

import pytest

from benches.service import ROOT


@pytest.fixture
def day():
    return json.loads((ROOT / "examples/tana-day.json").read_text())
