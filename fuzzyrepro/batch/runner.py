"""Jobs in, rows out: in order, on any executor, and only a few jobs ahead."""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from functools import partial
from itertools import chain, islice
from pathlib import Path

from fuzzyrepro.batch.rows import Plan, Row, lost_rows, rows_of
from fuzzyrepro.core.threads import cores
from fuzzyrepro.images.jobs import Job

# An executor does not tell its size. Waiting paths cost little, so enough go out for a cluster.
PATHS_AHEAD = 512


def run_batch(
    jobs: Iterable[Job], plan: Plan, executor: Executor | None = None
) -> Generator[list[Row], None, None]:
    """Yield each job's rows. Closing the generator drops the jobs that have not begun."""
    if executor is not None:
        yield from _in_order(jobs, plan, lambda j: executor.submit(rows_of, j, plan), PATHS_AHEAD)
        return
    jobs = iter(jobs)
    first = deque(islice(jobs, 2))
    pool, stop = ThreadPoolExecutor(cores(), "fuzzyrepro-batch"), threading.Event()
    work = partial(rows_of, plan=plan, alone=len(first) == 1, stop=stop)
    jobs = chain(_drained(first), jobs)
    # With one core, handing a small image to a thread would add a third to its time.
    submit = pool.submit if cores() > 1 else _at_once
    try:
        yield from _in_order(jobs, plan, partial(submit, work), 8 * cores())
    finally:
        stop.set()
        pool.shutdown(wait=False)


def _at_once(work: Callable[[Job], list[Row]], job: Job) -> Future:
    future: Future = Future()
    future.set_result(work(job))
    return future


def _drained(queue: deque[Job]) -> Iterator[Job]:
    while queue:
        yield queue.popleft()


def _in_order(
    jobs: Iterable[Job], plan: Plan, submit: Callable[[Job], Future], paths_ahead: int
) -> Iterator[list[Row]]:
    waiting: deque[tuple[Job, Future]] = deque()
    try:
        for job in jobs:
            try:
                future = submit(job)
            except Exception as error:  # as when the executor has gone; the rows so far are kept
                future = Future()
                future.set_exception(error)
            waiting.append((job, future))
            is_light = isinstance(job.image, Path) and isinstance(job.truth, Path | None)
            ahead = paths_ahead if is_light else 2 * cores()
            while waiting and (len(waiting) >= ahead or waiting[0][1].done()):
                yield _collected(waiting, plan)
        while waiting:
            yield _collected(waiting, plan)
    finally:
        for _, future in waiting:
            future.cancel()


def _collected(waiting: deque[tuple[Job, Future]], plan: Plan) -> list[Row]:
    job, future = waiting[0]
    try:
        rows = future.result()
    except CancelledError:
        cause = ConnectionError("its cluster or executor was closed, or lost, before it was done")
        rows = lost_rows(job, plan, cause)
    except Exception as error:  # the worker died, or the job could not be sent to it
        rows = lost_rows(job, plan, error)
    waiting.popleft()
    return rows
