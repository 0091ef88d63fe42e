import gc
import os

import pytest
from hypothesis import HealthCheck, settings

# Formulas hold few cycles, and searching so many small objects for them is slow.
gc.set_threshold(100_000)
os.environ["SYMACT_CACHE"] = ""  # no findings are kept between tests

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """Where everything is installed, a skipped test is a failed one."""
    report = yield
    if report.skipped and os.environ.get("SYMACT_NO_SKIP"):
        report.outcome = "failed"
    return report


def pytest_collection_modifyitems(config, items):
    """The long tests are left to CI, or to `-m slow`."""
    if not (os.environ.get("SYMACT_NO_SKIP") or config.option.markexpr):
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


@pytest.fixture
def command(capsys, monkeypatch):
    """Run `symact` in this process: its exit status, output and errors."""
    from symact.cli.main import main

    def run(*arguments):
        monkeypatch.setenv("SYMACT_DEBUG", "1")
        monkeypatch.setattr("sys.argv", ["symact", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, *capsys.readouterr()

    return run
