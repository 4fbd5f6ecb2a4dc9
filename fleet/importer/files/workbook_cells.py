"""Classes for special workbook cells, such as formatted numbers and uncalculated formulas."""

from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Formatted:
    """A number with the words around it. It has one reading, whatever the decimal mark."""

    number: Decimal
    unit: str
    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Uncalculated:
    """A formula that a program has written, and no spreadsheet has yet worked out."""

    formula: str

    def __str__(self) -> str:
        return f"={self.formula or '…'}"


def significant(number: float) -> Decimal:
    """Round to the 15 digits that spreadsheets show, so that 0.1 + 0.2 is 0.3."""
    return Decimal(f"{number:.15g}")
