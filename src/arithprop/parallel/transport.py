"""Ways of getting a job, and the network in it, to each of an executor's workers once."""

from __future__ import annotations

import collections
import os
import pickle
import tempfile
import threading
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any, NamedTuple, Protocol

from arithprop.parallel import plugins

KEPT_JOBS = 4  # by a worker
KEPT_SECONDS = 30.0  # after a job's last task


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


class _Travelling:
    """A job on its way to another process, with the plugins that it may name."""

    def __init__(self, job: Job) -> None:
        self._job, self._sender, self._parcels = job, plugins.process_name(), plugins.pack()

    def run(self, task: Any) -> Any:
        if self._sender != plugins.process_name():
            with _lock:
                plugins.unpack(self._parcels)
        return self._job.run(task)

    def close(self) -> None:
        self._job.close()


class Transport:
    """For threads, which share the job as it is. Subclasses carry it further."""

    local = True

    def __init__(self, executor: Executor, job: Job) -> None:
        self.executor, self.job = executor, job

    def submit(self, task: Any, enclose: bool, attempt: int) -> Future[Reply]:
        """`enclose` is set after a worker has replied that it lacks the job. `attempt` tells repeats apart."""
        return self.executor.submit(perform, self.job, task)

    def close(self) -> None:
        self.job.close()


class _ThroughFile(Transport):
    """For processes on this machine. A pool cannot address one worker, but each can fetch the job itself."""

    local = False
    _path: str | None = None

    def submit(self, task: Any, enclose: bool, attempt: int) -> Future[Reply]:
        if self._path is None:
            descriptor, self._path = tempfile.mkstemp(prefix=f"arithprop-{uuid.uuid4().hex}-")
            with open(descriptor, "wb") as file:
                pickle.dump(_Travelling(self.job), file, pickle.HIGHEST_PROTOCOL)
        return self.executor.submit(_perform_from_file, self._path, task)

    def close(self) -> None:
        super().close()
        path, self._path = self._path, None
        if path is not None:
            os.unlink(path)


class _OnRequest(Transport):
    """For any other executor, such as Dask's: a task carries a token, and the job only when asked."""

    local = False
    _payload: bytes | None = None

    def __init__(self, executor: Executor, job: Job) -> None:
        super().__init__(executor, job)
        self._token = uuid.uuid4().hex

    def submit(self, task: Any, enclose: bool, attempt: int) -> Future[Reply]:
        if not enclose:
            return self.executor.submit(_perform_by_token, self._token, None, task, attempt)
        self._payload = self._payload or pickle.dumps(_Travelling(self.job), pickle.HIGHEST_PROTOCOL)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # Dask's advice is to send it once, as this does
            return self.executor.submit(_perform_by_token, self._token, self._payload, task, attempt)

    def close(self) -> None:
        super().close()
        self._payload = None


def transport_for(executor: Executor, job: Job) -> Transport:
    if type(executor) is ThreadPoolExecutor:  # a subclass may run interpreters that share nothing
        return Transport(executor, job)
    return (_ThroughFile if isinstance(executor, ProcessPoolExecutor) else _OnRequest)(executor, job)


# In a worker

_lock = threading.Lock()
_kept: collections.OrderedDict[str, Job] = collections.OrderedDict()
_timers: dict[str, threading.Timer] = {}


def _perform_from_file(path: str, task: Any) -> Reply:
    def load() -> Job:
        with open(path, "rb") as file:
            return pickle.load(file)

    return _perform_kept(path, load, task)


def _perform_by_token(token: str, payload: bytes | None, task: Any, attempt: int) -> Reply:
    """Dask takes calls with equal arguments for one call, and without `attempt` would repeat an old reply."""
    return _perform_kept(token, lambda: None if payload is None else pickle.loads(payload), task)


def _perform_kept(token: str, load: Callable[[], Job | None], task: Any) -> Reply:
    with _lock:
        job = _kept.pop(token, None) or load()
        if job is None:
            return Reply(lacking=plugins.process_name())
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
