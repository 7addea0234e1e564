"""These tests need the extra `hgt`, so `make test-hgt` runs them in an environment of their own."""

from tests.conftest import *  # noqa: F403
from tests.conftest import _connections  # noqa: F401
