class Badge:
    def __init__(self, side):
        self._side = side

    @property
    def side(self):
        return self.side  # expect infinite-recursion [never-returns]


class Proxy:
    def __init__(self, target):
        self._target = target

    def __getattr__(self, name):
        return getattr(self._target, name)  # expect infinite-recursion [copied-object]


class GuardedProxy:
    def __init__(self, target):
        self._target = target

    def __getattr__(self, name):
        if name == "_target":
            raise AttributeError(name)
        return getattr(self._target, name)


def root(node):
    if node.is_root:
        return node
    return root(node.parent)


def countdown(steps):
    if steps > 0:
        countdown(steps - 1)
