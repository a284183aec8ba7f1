"""Runs a long call into a C library in a forked child, where it can be stopped."""

from __future__ import annotations

import json
import os
import select
import signal
import warnings
from collections.abc import Callable
from typing import Any

from lasker.engines.deadline import remaining
from lasker.engines.process import start_guard
from lasker.errors import EngineError


def interruptibly(work: Callable[[], Any]) -> Any:
    """The result of `work`, which must be JSON data. Ctrl-C and the time limit stay in force."""
    reader, writer = os.pipe()
    with start_guard() as guard, open(reader, "rb", 0) as results, open(writer, "wb") as sink:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # the child takes no locks
            child = os.fork()
        if not child:
            try:
                os.setpgid(0, guard.pid)
                assert guard.stdin
                guard.stdin.close()
                sink.write(json.dumps(work()).encode())
                sink.flush()
            finally:
                os._exit(0)
        sink.close()
        try:
            reply = bytearray()
            while True:
                if select.select([results], [], [], min(remaining(), 0.5))[0]:
                    if not (received := results.read(1 << 20)):
                        break
                    reply += received
        finally:
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
            guard.kill()
    try:
        return json.loads(reply)
    except ValueError:
        raise EngineError("its process died, perhaps for lack of memory") from None
