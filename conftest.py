"""What the tests and the docstring examples share."""

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _away_from_the_users_catalog(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("GRAPHDB_CATALOG", raising=False)
        patch.setenv("XDG_DATA_HOME", str(tmp_path_factory.mktemp("data")))
        yield
