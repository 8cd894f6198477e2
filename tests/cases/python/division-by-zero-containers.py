from collections import defaultdict, deque


class Window:
    def __init__(self):
        self._q = deque(maxlen=5)

    def push(self, x):
        self._q.append(x)

    def mean(self):
        return sum(self._q) / len(self._q)  # expect division-by-zero


class Groups:
    def __init__(self):
        self._g = defaultdict(list)

    def push(self, x):
        self._g[x].append(x)

    def mean(self):
        return 1 / len(self._g)  # expect division-by-zero

    def fine(self, x):
        self._g[x].append(x)
        return 1 / len(self._g)


def filled_by_reading():
    g = defaultdict(list)
    g["a"].append(1)
    return 1 / len(g)


def defaulted(options):
    n = options.get("n", 0)
    return 10 / n  # expect division-by-zero


def made_empty(xs):
    d = {}
    d.update(xs)
    d = dict()
    return 1 / len(d)  # expect division-by-zero


def inside_its_own_loop(xs):
    it = [x for x in xs if x]
    return [x / len(it) for x in sorted(set(it))], [1 / len(it) for a, b in zip(it, it[1:])], [1 / len(it) for x in it[1:]]


class Message:
    def __init__(self, text, values=()):
        self.text = text
        self.values = values
        self.pattern = "%d left"

    def __str__(self):
        return self.text % self.values

    def remaining(self):
        return self.pattern % len(self.values)


def width(limits):
    return 1 / (limits[2] - limits[1])
