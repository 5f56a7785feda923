"""Tables of comparisons, which the manual prints and the tests hold to their tolerances."""

from dataclasses import dataclass, field
from pathlib import Path

MODELS = Path(__file__).parents[1] / "models"


@dataclass
class Comparison:
    """Rows to print, and a line for each value that is outside its tolerance."""

    header: list[str]
    rows: list[list[str]] = field(default_factory=list)
    misses: list[str] = field(default_factory=list)

    def add(self, *cells: object) -> None:
        self.rows.append([str(cell) for cell in cells])

    def near(self, value: float, expected: float, tolerance: float, digits: int = 3) -> str:
        """The value as text, having held it to the tolerance."""
        self.require(abs(value - expected) <= tolerance, f"{value} is not {expected} ± {tolerance}")
        return f"{value:,.{digits}f}"

    def require(self, holds: object, otherwise: str) -> None:
        if not holds:
            self.misses.append(f"row {len(self.rows) + 1}: {otherwise}")

    def markdown(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        return "\n".join(f"| {' | '.join(line)} |" for line in lines)
