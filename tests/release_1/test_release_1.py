"""The promises of release 1.0.0."""

from promises import Promises


class TestRelease1(Promises):
    pass
