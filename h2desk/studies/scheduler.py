"""Runs the cases of a study, wherever that is quickest, and reports them as they finish."""

import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass, field, replace
from typing import Any

from h2desk.common import Progress, no_progress
from h2desk.errors import InputError
from h2desk.project.model import Project
from h2desk.project.studies import Study
from h2desk.results.keys import life_key
from h2desk.studies.batches import Batch, Done, Shared, failure
from h2desk.studies.duration import APPRAISAL_SECONDS, START_SECONDS, Countdown, least_seconds
from h2desk.studies.outcomes import Outcome, Outcomes, stored
from h2desk.studies.plan import Plan, plan
from h2desk.studies.pools import Pool, ProcessPool, cores
from h2desk.studies.variants import Variant

BATCH_CASES = 8
"""Cases sent together with a schedule that they share."""

ALONE_SECONDS = 5.0
"""A study that looked too small for workers gets them after this long."""

_SHARED_WORK = 0.03
"""Of a case that shares a dispatch, beside that of the case that solves it."""
_DIED = Outcome(
    error="The process that ran this case died twice, perhaps for lack of memory.", retry=True
)


def run_study(
    layout: Plan,
    finished: Outcomes | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    progress: Progress = no_progress,
) -> dict[str, Outcome]:
    """The outcome of every case. Those among `finished` that are current are not run again."""
    outcomes = dict(finished or {})
    for more in stream(layout.project, layout.remaining(outcomes), workers, cluster, progress):
        outcomes |= more
    return {key: outcomes[key] for key in layout.keys}


def study_job(
    project: Project,
    study: Study,
    keys: list[str],
    cluster: str | None,
    progress: Progress,
    partial: Callable[[dict[str, Any]], None],
) -> None:
    """For the window: run the cases with these keys, and hand each on in its stored form."""
    layout, wanted = plan(project, study), set(keys)
    cases = {key: case for key, case in layout.remaining({}).items() if key in wanted}
    for outcomes in stream(project, cases, cluster=cluster, progress=progress):
        partial(stored(outcomes))


def stream(
    project: Project,
    cases: Mapping[str, Variant],
    workers: int | None = None,
    cluster: str | None = None,
    progress: Progress = no_progress,
) -> Iterator[dict[str, Outcome]]:
    """Outcomes by key, as they finish. Closing the iterator ends the workers.

    `cluster` is the address of a Dask scheduler. Without one, `workers` processes are used:
    by default one per core, or none but this when there is little to do.
    """
    if workers is not None and workers < 1:
        raise InputError("The number of workers must be at least 1.")
    if not cases:
        return
    progress(0, f"0 of {len(cases):,} cases")
    groups = _groups(project, cases)
    queue = deque(task for group in groups for task in _tasks(group))
    work = dict.fromkeys(cases, _SHARED_WORK) | {next(iter(group)): 1.0 for group in groups}
    whole, done = sum(work.values()), 0.0
    count, countdown, started = 0, Countdown(), time.monotonic()

    def report() -> None:
        share = done / whole if count < len(cases) else 1.0
        progress(share, f"{count:,} of {len(cases):,} cases{countdown.text(share)}")

    def within(share: float, text: str) -> None:
        if len(cases) > 1:
            report()
        elif any(case.choices for case in cases.values()):  # its passes are not known ahead
            progress(share, text)
        else:
            progress(share, text + countdown.text(share))

    with ExitStack() as pools:
        pool = pools.enter_context(closing(_pool(project, queue, workers, cluster)))
        may_grow = workers is None and type(pool) is Pool
        running: dict[Future[Done], _Task] = {}
        while queue or running:
            if may_grow and time.monotonic() - started > ALONE_SECONDS:
                pool = pools.enter_context(closing(_pool(project, queue, cores(), None)))
                may_grow = False
            for _ in range(min(pool.slots() - len(running), len(queue))):
                task = queue.popleft()
                running[pool.submit(task.batch, within)] = task
            if not running:
                time.sleep(0.2)
            if not (finished := wait(running, 1, FIRST_COMPLETED).done):
                report()
            for future in finished:
                outcomes, following = running.pop(future).after(future, pool)
                queue.extendleft(reversed(following))
                if outcomes:
                    count += len(outcomes)
                    done += sum(work[key] for key in outcomes)
                    report()
                    yield outcomes


@dataclass(frozen=True)
class _Task:
    batch: Batch
    waiting: dict[str, Variant] = field(default_factory=dict)
    """Cases that will share the batch's dispatch."""
    died: bool = False

    def after(self, future: Future[Done], pool: Pool) -> tuple[dict[str, Outcome], list["_Task"]]:
        """The finished cases, and the tasks that can start now."""
        try:
            done = future.result()
        except pool.lost:
            if not self.died:
                return {}, [replace(self, died=True)]
            return dict.fromkeys([*self.batch.cases, *self.waiting], _DIED), []
        except Exception as error:
            return dict.fromkeys([*self.batch.cases, *self.waiting], failure(error)), []
        return done.outcomes, _tasks(self.waiting, done.shared)


def _tasks(cases: dict[str, Variant], shared: Shared = None) -> list[_Task]:
    """Batches of cases with one dispatch. Until that is known, only the first can start."""
    pairs = list(cases.items())
    if shared is None and pairs:
        waiting = dict(pairs[BATCH_CASES:])
        return [_Task(Batch(dict(pairs[:BATCH_CASES]), wanted=bool(waiting)), waiting)]
    starts = range(0, len(pairs), BATCH_CASES)
    return [_Task(Batch(dict(pairs[n : n + BATCH_CASES]), shared)) for n in starts]


def _groups(project: Project, cases: Mapping[str, Variant]) -> list[dict[str, Variant]]:
    groups: dict[str, dict[str, Variant]] = defaultdict(dict)
    for key, case in cases.items():
        try:
            group = key if case.choices else life_key(case.project(project), case.scenario)
        except InputError:
            group = key
        groups[group][key] = case
    return list(groups.values())


def _pool(project: Project, tasks: deque[_Task], workers: int | None, cluster: str | None) -> Pool:
    if cluster:
        from h2desk.studies.cluster import ClusterPool

        return ClusterPool(project, cluster)
    waiting = sum(len(task.waiting) for task in tasks)
    most = min(workers or cores(), len(tasks) + waiting // BATCH_CASES)
    if most > 1 and (workers or _repays_workers(project, tasks, most)):
        return ProcessPool(project, most)
    return Pool(project)


def _repays_workers(project: Project, tasks: deque[_Task], workers: int) -> bool:
    """Whether sharing out the work saves more time than starting the processes takes."""
    alone = longest = 0.0
    for task in tasks:
        dispatch = least_seconds(project, next(iter(task.batch.cases.values())))
        alone += dispatch + APPRAISAL_SECONDS * (len(task.batch.cases) + len(task.waiting))
        longest = max(longest, dispatch)
        if alone > START_SECONDS + max(longest, alone / workers):
            return True
    return False
