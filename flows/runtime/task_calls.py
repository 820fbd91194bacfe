"""Call a Prefect task for each of many items, in this thread or on Dask."""

from collections.abc import Iterable, Iterator
from typing import Any, Generic

from prefect import State, Task
from prefect.context import FlowRunContext
from prefect.task_runners import ThreadPoolTaskRunner

from relpipe.flows.runtime.cluster import Item, completed_tasks


class Sealed(Generic[Item]):
    """A wrapper that gets a task's argument through unchanged.

    Prefect and Dask take apart and rebuild the tuples and dataclasses among a task's arguments, but not this class.
    """

    def __init__(self, content: Item) -> None:
        self.content = content


def run_tasks(work: Task[..., Any], calls: Iterable[tuple[Item, tuple[Any, ...]]]) -> Iterator[tuple[Item, Any]]:
    """Run the task on each item, sealed, and its further arguments. Yield the item with its result or its error.

    Without Dask the tasks run in turn in this thread. With it, they are yielded in the order that they end.
    """
    context = FlowRunContext.get()
    if context is None or isinstance(context.task_runner, ThreadPoolTaskRunner):
        for item, rest in calls:
            yield item, result_or_error(work(Sealed(item), *rest, return_state=True))
        return
    submitted = ((item, work.submit(Sealed(item), *rest)) for item, rest in calls)
    for item, state in completed_tasks(context.task_runner, submitted):
        yield item, result_or_error(state) if isinstance(state, State) else state


def result_or_error(state: State) -> Any:
    """Return a finished task's result, or the exception that it raised."""
    return state.result(raise_on_failure=False)
