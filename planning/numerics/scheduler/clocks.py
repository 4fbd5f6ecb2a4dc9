"""What the search's deadlines are measured in: seconds, or steps for a repeatable result."""

import time


class Clock:
    def now(self) -> float:
        return time.monotonic()

    def highs_limit(self, left: float) -> dict[str, float]:
        """The option that makes HiGHS stop when so much is spent."""
        return {"time_limit": left}

    def charge(self, nodes: int) -> None:
        """Count the nodes that HiGHS has searched. In seconds, they have counted themselves."""


class StepCounter(Clock):
    """Counts a step each time the search asks whether to go on, and for each node of HiGHS."""

    def __init__(self) -> None:
        self.steps = 0

    def now(self) -> float:
        self.steps += 1
        return self.steps

    def highs_limit(self, left: float) -> dict[str, float]:
        return {"node_limit": int(left) + 1}

    def charge(self, nodes: int) -> None:
        self.steps += nodes


SECONDS = Clock()
