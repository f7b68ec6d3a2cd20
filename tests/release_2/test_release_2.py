"""The promises of release 1.1.0."""

import record_release as record
from promises import Promises


class TestRelease2(Promises):
    def test_random_updates_and_the_papers_networks_are_the_same(self):
        assert record.seeded_since_1_1() == self.recorded("seeds")
