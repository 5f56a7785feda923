"""Running independent tasks on a Dask cluster."""

import pickle
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from loky.backend import reduction

from bayesdolphin.basics.errors import InputError
from bayesdolphin.fit.sampling import cache

_CONNECT_SECONDS = 10
_WAIT_FOR_WORKERS_SECONDS = 60
_one_at_a_time = threading.Lock()


def packed(task: object) -> bytes:
    """As for a local process. Plain pickle refuses the array module that a stock holds."""
    return bytes(reduction.dumps(task))


def on_cluster(tasks: Sequence[Callable[[], Any]], address: str) -> Iterator[tuple[int, Any]]:
    """Each task's index with its outcome or its error, as they finish."""
    try:
        import distributed
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask. Install bayesdolphin with its extra, cluster."
        ) from error
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"No Dask scheduler answers at {address}. Check the address.") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_FOR_WORKERS_SECONDS)
        except TimeoutError as error:
            raise InputError(f"The scheduler at {address} has no workers. Start some.") from error
        # A task goes as bytes: Dask would leave its arrays unaligned, which PyTensor refuses.
        futures = {
            client.submit(_attempt, packed(task), _essentials(), pure=False): index
            for index, task in enumerate(tasks)
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            yield futures.pop(future), _outcome(future, address)


def _outcome(future: Any, address: str) -> Any:
    """A task's own errors come back as values, so whatever is raised here is the cluster's."""
    try:
        return future.result()
    except (CancelledError, OSError):
        return InputError(
            f"The connection to the Dask scheduler at {address} was lost. Start it again, and "
            "repeat the command."
        )
    except Exception as error:
        return InputError(f"The Dask cluster at {address} could not run the task: {error}")


def _essentials() -> dict[str, str]:
    """What a worker must share with us. Its processor and Python's patch level may differ."""
    versions = cache.versions()
    python = versions["python"].rpartition(".")[0]
    return versions | {"python": python, "bayesdolphin's source": cache.source()[:8]}


def _attempt(task: bytes, wanted: dict[str, str]) -> Any:
    own = _essentials()
    if differences := [
        f"{x} {own.get(x)}, not {wanted[x]}" for x in wanted if own.get(x) != wanted[x]
    ]:
        return InputError(
            f"A worker has {'; '.join(differences)}. Install the same versions on it."
        )
    with _one_at_a_time:  # neither PyTensor nor matplotlib is safe across threads
        try:
            return pickle.loads(task)()
        except Exception as error:
            return error
