"""Time a quick call, and ask the peer libraries to do the same."""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from pathlib import Path
from statistics import median
from typing import Any

HERE = Path(__file__).parent
LEAST_ROUNDS, ROUND_SECONDS = 5, 0.1


def timed(call: Callable[[], Any]) -> dict[str, Any]:
    """The answer, and the median CPU seconds of a call once it has been warmed up."""
    start = time.process_time()
    answer, rounds = call(), []
    for _ in range(LEAST_ROUNDS if time.process_time() - start < 2 else 1):
        start, calls = time.process_time(), 0
        while (spent := time.process_time() - start) < ROUND_SECONDS:
            call()
            calls += 1
        rounds.append(spent / calls)
    return {"seconds": median(rounds), "answer": answer}


def ask_peers(python: str, task: str, given: Any) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        question, answer = Path(folder, "question"), Path(folder, "answer")
        question.write_text(json.dumps(given))
        subprocess.run([python, HERE / "peers.py", task, question, answer], check=True)
        return json.loads(answer.read_text())


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown. Each row is printed as soon as it is there."""
    for row in chain([headings, ["---"] * len(headings)], rows):
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print(flush=True)
