import pytest


@pytest.fixture(autouse=True)
def _time_to_explain(monkeypatch):
    """What is said must not depend on how busy the machine is."""
    monkeypatch.setattr("batchwright.explain.reasons._PROBE_SECONDS", 60)
    monkeypatch.setattr("batchwright.explain.conflicts._DETAIL_SECONDS", 300)
