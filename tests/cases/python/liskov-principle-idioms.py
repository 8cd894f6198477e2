import abc
from typing import Protocol


class Store(abc.ABC):
    @abc.abstractmethod
    def put(self, size): ...

    def hook(self, size):
        pass

    def later(self, size):
        raise NotImplementedError

    def read(self, size=-1):
        return size

    def seek(self, offset):
        """Moves.

        :raises ValueError: if the store cannot go there
        """
        return offset

    def label(self, name=None):
        return name

    def lines(self, count):
        yield count

    def resize(self, width, *, height=0):
        return width + height

    def tag(self, value):
        return value

    def mode(self, name):
        return name


class Strict(Store):
    def put(self, size):
        assert size > 0

    def hook(self, size):
        assert size > 0

    def later(self, size):
        assert size > 0

    def read(self, size=-1):  # expect liskov-principle
        if size < 0:
            raise ValueError(f"bad size {size}")
        return size

    def seek(self, offset):
        if offset < 0:
            raise ValueError(offset)
        return offset

    def label(self, name=None):  # expect liskov-principle
        if name is None:
            raise TypeError("a name is needed")
        return super().label(name)

    def resize(self, width, *, height=0):  # expect liskov-principle
        return width // height

    def mode(self, name):  # expect liskov-principle
        if name not in ("r", "w"):
            raise ValueError(name)
        return name


class Passing(Store):
    def put(self, size):
        pass

    def read(self, *args, **options):
        return super().read(*args, **options)

    def resize(self, width, **options):
        return super().resize(width, **options)


class Shape(Protocol):
    def scale(self, factor): ...


class Square(Shape):
    def scale(self, factor):
        assert factor > 0


class Built:
    def __init__(self, size):
        self.size = size


class Positive(Built):
    def __init__(self, size):
        assert size > 0
        super().__init__(size)


class Distribution:
    def mode(self, size):
        return self._mode(abs(size))

    def _mode(self, size):
        return size + 1


class Inverse(Distribution):
    def mode(self, size):
        return self._mode(abs(size))

    def _mode(self, size):  # expect low liskov-principle
        return 1 / (size + 1)


class Sealed:
    def __init__(self, target):
        self.__target = target

    def __setattr__(self, name, value):  # expect liskov-principle [refused-on-purpose]
        if name != "_Sealed__target":
            raise AttributeError(name)
        super().__setattr__(name, value)


class Tangent:
    def rewrite(self, angle):
        return elsewhere.sin(angle) / elsewhere.cos(angle)


class SmallTangent(Tangent):
    def rewrite(self, angle):  # expect liskov-principle [refused-on-purpose]
        if angle > 100:
            raise ValueError("too large")
        return super().rewrite(angle)
