from dataclasses import dataclass, field


@dataclass
class Outcome:
    """What an import did with the file's rows."""

    added: int = 0
    updated: int = 0
    unchanged: int = 0
    notices: list[str] = field(default_factory=list)
