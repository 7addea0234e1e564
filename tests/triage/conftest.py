import pytest

from ringwatch.access import keys


@pytest.fixture
def key_for(graph):
    """The headers of a new key."""

    def headers(role, name=None):
        return {"Authorization": f"Bearer {graph.writing(lambda tx: keys.create(tx, name or role, role))}"}

    return headers
