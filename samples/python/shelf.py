"""division-by-zero: a new Shelf has no books to average over."""


class Shelf:
    def __init__(self) -> None:
        self._widths: list[int] = []

    def add(self, width: int) -> None:
        self._widths.append(width)

    def mean_width(self) -> float:
        return sum(self._widths) / len(self._widths)
