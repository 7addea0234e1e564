import random
import socket

import pytest

from ringwatch.embedded.ports import Ports
from tests.support.homes import UserHome


@pytest.fixture(scope="session")
def taken_port():
    with socket.create_server(("127.0.0.1", 0)) as other_program:
        yield other_program.getsockname()[1]


@pytest.fixture(scope="package")
def home(tmp_path_factory, taken_port):
    """Shared, since a start costs seconds. Its name is awkward, and the Bolt port that it wants is taken."""
    user = UserHome(tmp_path_factory.mktemp("user") / "my dätä #1")
    user.database.home.create()
    user.database.home.remember(Ports(taken_port, random.randrange(30_000, 32_000)))
    yield user
    user.kill()
