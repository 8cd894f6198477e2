"""infinite-recursion: the property reads itself where it means the attribute behind it."""


class Badge:
    def __init__(self, side: int) -> None:
        self._side = side

    @property
    def side(self) -> int:
        return self.side
