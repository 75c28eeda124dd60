"""Solutions as the text that MiniZinc reads back."""

from fzn_adaptive.flatzinc.model import Integers, Model


class SolutionFormatter:
    """Formats the solutions of one model, for one thread."""

    def __init__(self, model: Model) -> None:
        self._format = model.native.formatter()

    def format(self, values: Integers) -> str:
        """One line per output, each with its newline. The `----------` line is not included."""
        return self._format(values)
