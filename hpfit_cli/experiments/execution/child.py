"""The process in which a cluster's worker runs its tasks, so that one can be killed.

It reads pickled calls on standard input and answers on standard output. It is no `multiprocessing`
child, since dask's workers are daemons, which may not have those.
"""

import os
import pickle
import queue
import threading
from typing import IO

from hpfit_cli.experiments.execution import isolation

Call = tuple[bytes, bytes | None]


def _listen(orders: IO[bytes], calls: "queue.SimpleQueue[Call]") -> None:
    """The pipe closes when the worker dies, and then this process must not live on."""
    try:
        while True:
            calls.put(pickle.load(orders))
    finally:
        os._exit(1)


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    isolation.prepare()
    from hpfit.core.pipes import taken_input  # This loads NumPy, so only now.

    calls: queue.SimpleQueue[Call] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[taken_input(), calls], daemon=True).start()
    while True:
        call, data = calls.get()
        try:
            answer = pickle.dumps((True, pickle.loads(call)(data and pickle.loads(data))))
        except Exception as error:
            answer = pickle.dumps((False, error))
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    main()
