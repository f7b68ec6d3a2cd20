import pytest
from tiny import enter_book


@pytest.fixture
def book(tmp_path, monkeypatch):
    """A copy of the tiny book, on which the commands then work."""
    return enter_book(tmp_path, monkeypatch)
