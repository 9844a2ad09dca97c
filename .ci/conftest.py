import pytest

from browsing import browser, page, page_tools, user  # noqa: F401
from support import Server

collect_ignore = ["smoke.py", "callers"]  # Programs for other environments to run.


@pytest.fixture(scope="module")
def live(tmp_path_factory):
    """A service with an audit store, so that every route can answer."""
    folder = tmp_path_factory.mktemp("live")
    server = Server(folder, "--database", f"sqlite:///{folder}/audit.db")
    yield server
    server.stop()
