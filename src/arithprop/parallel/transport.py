"""Ways of getting a job, and the network in it, to each of an executor's workers once."""

from __future__ import annotations

import collections
import os
import pickle
import socket
import tempfile
import threading
import uuid
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any, NamedTuple, Protocol

from arithprop.engine.core.clock import Clock

KEPT_JOBS = 4  # by a worker of any executor but Dask, which frees its own
KEPT_SECONDS = 30.0  # after a job's last task
WAIT_FOR_WORKERS = 30.0  # seconds, on a Dask cluster that has none


class Job(Protocol):
    """What many tasks share. It can be pickled, and `run` can be called from several threads."""

    def run(self, task: Any) -> Any: ...

    def close(self) -> None:
        """Stop the tasks that are running in this process, and free what was prepared for them."""


class Reply(NamedTuple):
    """A task's own error comes back in here, so whatever a future raises is the executor's."""

    value: Any = None
    error: Exception | None = None
    lacking: str | None = None  # the worker, if it did not have the job


def perform(job: Job, task: Any) -> Reply:
    try:
        return Reply(job.run(task))
    except Exception as error:
        return Reply(error=error)


class Transport:
    """For threads, which share the job as it is. Subclasses carry it further."""

    local = True

    def __init__(self, executor: Executor, job: Job, clock: Clock) -> None:
        self.executor, self.job, self.clock = executor, job, clock

    def submit(self, task: Any, enclose: bool) -> Future[Reply]:
        """`enclose` is set after a worker has replied that it lacks the job."""
        return self.executor.submit(perform, self.job, task)

    def close(self) -> None:
        self.job.close()


class _ThroughFile(Transport):
    """For processes on this machine. A pool cannot address one worker, but each can fetch the job itself."""

    local = False
    _path: str | None = None

    def submit(self, task: Any, enclose: bool) -> Future[Reply]:
        if self._path is None:
            descriptor, self._path = tempfile.mkstemp(prefix=f"arithprop-{uuid.uuid4().hex}-")
            with open(descriptor, "wb") as file:
                pickle.dump(self.job, file, pickle.HIGHEST_PROTOCOL)
        return self.executor.submit(_perform_from_file, self._path, task)

    def close(self) -> None:
        super().close()
        path, self._path = self._path, None
        if path is not None:
            os.unlink(path)


class _OnRequest(Transport):
    """For an executor of which we know nothing: a task carries a token, and the job only when asked."""

    local = False

    def __init__(self, executor: Executor, job: Job, clock: Clock) -> None:
        super().__init__(executor, job, clock)
        self._token = uuid.uuid4().hex

    def submit(self, task: Any, enclose: bool) -> Future[Reply]:
        payload = pickle.dumps(self.job, pickle.HIGHEST_PROTOCOL) if enclose else None
        return self.executor.submit(_perform_by_token, self._token, payload, task)


class _Scattered(Transport):
    """For Dask, whose workers fetch what a task depends on, and keep it while it is needed.

    Tasks go to the client behind the executor, because the executor's own futures never end if a worker
    dies between finishing a task and handing over its result.
    """

    local = False
    _copy: Any = None

    def __init__(self, executor: Executor, job: Job, clock: Clock, broadcast: bool) -> None:
        super().__init__(executor, job, clock)
        self._client, self._broadcast = _dask_client(executor), broadcast
        self._options = getattr(executor, "_kwargs", {}) | {"pure": False}

    def submit(self, task: Any, enclose: bool) -> Future[Reply]:
        if self._copy is None or self._copy.status != "finished":  # it is lost with the last worker that has it
            patience = min(WAIT_FOR_WORKERS, self.clock.remaining + 0.1)
            self._copy = self._client.scatter(
                self.job, self._options.get("workers"), broadcast=self._broadcast, hash=False, timeout=patience
            )
        return self._client.submit(perform, self._copy, task, **self._options)

    def close(self) -> None:
        super().close()
        copy, self._copy = self._copy, None
        if copy is not None:
            copy.release()


def _dask_client(executor: Executor) -> Any:
    client = getattr(executor, "_client", None)
    return client if hasattr(client, "scatter") else None


def transport_for(executor: Executor, job: Job, clock: Clock, alone: bool) -> Transport:
    """`alone` says that there is no other job, so that every worker will need this one."""
    if type(executor) is ThreadPoolExecutor:  # a subclass may run interpreters that share nothing
        return Transport(executor, job, clock)
    if isinstance(executor, ProcessPoolExecutor):
        return _ThroughFile(executor, job, clock)
    if _dask_client(executor) is not None:
        return _Scattered(executor, job, clock, alone)
    return _OnRequest(executor, job, clock)


# In a worker

_lock = threading.Lock()
_kept: collections.OrderedDict[str, Job] = collections.OrderedDict()
_timers: dict[str, threading.Timer] = {}


def _perform_from_file(path: str, task: Any) -> Reply:
    def load() -> Job:
        with open(path, "rb") as file:
            return pickle.load(file)

    return _perform_kept(path, load, task)


def _perform_by_token(token: str, payload: bytes | None, task: Any) -> Reply:
    return _perform_kept(token, lambda: None if payload is None else pickle.loads(payload), task)


def _perform_kept(token: str, load: Callable[[], Job | None], task: Any) -> Reply:
    with _lock:
        job = _kept.pop(token, None) or load()
        if job is None:
            return Reply(lacking=f"{socket.gethostname()}:{os.getpid()}")
        _keep(token, job)
    reply = perform(job, task)
    with _lock:
        _keep(token, job)
    return reply


def _keep(token: str, job: Job) -> None:
    """No worker is told when a run ends, so a job is dropped once it has lain unused or been crowded out."""
    _drop(token)
    _kept[token] = job
    timer = _timers[token] = threading.Timer(KEPT_SECONDS, _expire, [token])
    timer.daemon = True
    timer.start()
    while len(_kept) > KEPT_JOBS:
        _drop(next(iter(_kept)))


def _drop(token: str) -> None:
    _kept.pop(token, None)
    if token in _timers:
        _timers.pop(token).cancel()


def _expire(token: str) -> None:
    with _lock:
        if _timers.get(token) is threading.current_thread():
            _drop(token)
