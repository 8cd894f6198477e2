import math
import random
import threading
from dataclasses import dataclass, field
from pathlib import Path

import pytest

NONE = 0


def per_group(total, groups=0):
    return total / groups  # expect division-by-zero


def report(total):
    return per_group(total)


def harmonic(n):
    return sum(1 / i for i in range(n))  # expect division-by-zero


def safe_harmonic(n):
    return sum(1 / i for i in range(1, n + 1))


def running_means(values):
    return [value / rank for rank, value in enumerate(values)]  # expect division-by-zero


def safe_running_means(values):
    return [value / rank for rank, value in enumerate(values, start=1)]


def mean_of_positive(values):
    kept = [value for value in values if value > 0]
    return sum(kept) / len(kept)  # expect division-by-zero


def mean_by_key(rows):
    totals = {}
    for key, value in rows:
        totals[key] = value
    return sum(totals.values()) / len(totals)  # expect division-by-zero


def shares(weights):
    count = len(weights)
    if count == 0:
        print("none")
    return {name: weight / count for name, weight in weights.items()}


def fallback(total):
    count = 0
    return total / (count or 1)


def listed_guard(total, count):
    if count in (0, None):
        return 0
    return total / count


def compared_with_empty(rows):
    kept = [row for row in rows if row]
    if kept == []:
        return 0
    return 1 / len(kept)


def first_then_mean(rows):
    kept = [row for row in rows if row]
    best = max(kept)
    return best / len(kept)


def formats(folder: Path, template: str):
    count = 0
    message = "%d rows"
    return message % count, template % count, folder / "out", f"{count}%s" % count


def filled_by_a_callback(source):
    seen = []
    source.each(seen.append)
    return 1 / len(seen)


def filled_by_a_closure(source):
    count = 0

    def note():
        nonlocal count
        count += 1

    source.each(note)
    return 1 / count


def through_a_nested_function(total):
    def per(count):
        return total // count  # expect division-by-zero

    return per(NONE)


def progress(items):
    step = len(items) // 10
    for index, _ in enumerate(items):
        if index % step == 0:  # expect division-by-zero
            print(index)


def rolled():
    return 60 // random.randint(0, 6)  # expect division-by-zero


def rolled_safely():
    return 60 // random.randint(1, 6) + 1 / math.pi


def remainder(total):
    return divmod(total, NONE)  # expect division-by-zero


def expected_to_fail():
    with pytest.raises(ZeroDivisionError):
        return 1 / NONE


def in_the_else(text):
    try:
        count = 0
    except ZeroDivisionError:
        return None
    else:
        return 1 / count  # expect division-by-zero


@dataclass
class Stats:
    hits: int = 0
    misses: int = 0
    samples: list = field(default_factory=list)

    def record(self):
        self.hits += 1

    def ratio(self):
        return self.hits / (self.hits + self.misses)  # expect division-by-zero [default-zero]


class Meter:
    def __init__(self):
        self._lock = threading.Lock()
        self._count = 0

    def tick(self):
        self._count += 1

    def mean(self, total):
        with self._lock:
            return total / self._count  # expect division-by-zero


class Layout:
    columns = 2

    def rows(self, cells):
        return cells // self.columns  # expect division-by-zero


class Hidden(Layout):
    columns = 0


class Pool:
    def __init__(self):
        self._workers = []

    def add(self, worker):
        self._workers.append(worker)

    def __len__(self):
        return len(self._workers)

    def share(self, load):
        return load / len(self) if self else 0

    def pick(self, key):
        return self._workers[hash(key) % len(self)]  # expect division-by-zero [wraps-an-index]


def by_position():
    pair = (0, 5)
    return 1 / pair[0]  # expect division-by-zero


def by_a_later_position():
    pair = [0, 5]
    return 1 / pair[1] + 1 / pair[-1] + 1 / max(pair)


def replaced_element():
    counts = [0, 0]
    counts[0] += 1
    return 1 / counts[0]


def replaced_slice(values):
    kept = []
    kept[:] = values
    return 1 / len(kept)
