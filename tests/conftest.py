import json
import os
import subprocess
import sys
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from lasker.cli import run

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60,
    suppress_health_check=list(HealthCheck),
)  # fmt: skip
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """No test sees the user's config, or writes into the checkout."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "home-config"))
    monkeypatch.delenv("LASKER_BACKEND", raising=False)
    monkeypatch.delenv("LASKER_CONFIG", raising=False)


@dataclass
class Finished:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs a command in this process."""

    def call(*arguments):
        status = run([str(argument) for argument in arguments])
        finished = Finished(status, *capsys.readouterr())
        assert "internal error" not in finished.err
        return finished

    return call


@pytest.fixture
def command():
    """Runs a command in a process of its own."""

    def call(*arguments, env=None, **options):
        done = subprocess.run(
            [sys.executable, "-m", "lasker", *map(str, arguments)],
            capture_output=True,
            env={**os.environ, **(env or {})},
            **options,
        )
        finished = Finished(done.returncode, done.stdout.decode(), done.stderr.decode())
        assert "Traceback" not in finished.err and "internal error" not in finished.err
        return finished

    return call
