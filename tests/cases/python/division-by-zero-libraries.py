import math
import operator
import time
from collections import Counter, defaultdict


def precision(pairs):
    hits = misses = 0
    for expected, got in pairs:
        if expected == got:
            hits += 1
        else:
            misses += 1
    return hits / (hits + misses)  # expect division-by-zero


def variance(values):
    if not values:
        return 0.0
    mean = sum(values) / len(values)
    return sum((v - mean) ** 2 for v in values) / (len(values) - 1)  # expect division-by-zero


def every_tenth(rows):
    step = len(rows) // 10
    for index, row in enumerate(rows):
        if index % step == 0:  # expect division-by-zero
            print(row)


def share(counts, key):
    return 100 / counts.get(key, 0)  # expect division-by-zero


def running(values):
    total = 0
    for index, value in enumerate(values):
        total += value / index  # expect division-by-zero
    return total


def from_one(values):
    return [value / index for index, value in enumerate(values, 1)]


def valid_mean(rows):
    if not rows:
        raise ValueError("no rows")
    valid = [row for row in rows if row.is_valid()]
    return sum(row.size for row in valid) / len(valid)  # expect division-by-zero


def pages(total, size):
    return math.ceil(total / size)  # expect division-by-zero


def unpaged(total):
    return pages(total, size=0)


class Bar:
    def __init__(self, total=0):
        self.total = total
        self.done = 0

    def percent(self):
        return 100 * self.done // self.total  # expect division-by-zero


class Ring:
    def __init__(self):
        self._nodes = []

    def add(self, node):
        self._nodes.append(node)

    def pick(self, key):
        return self._nodes[hash(key) % len(self._nodes)]  # expect division-by-zero

    def drop_and_pick(self, key):
        if not self._nodes:
            return None
        self._nodes.pop()
        return divmod(hash(key), len(self._nodes))  # expect division-by-zero

    def safe(self, key):
        return self._nodes and hash(key) % len(self._nodes)


def residue(value, modulus):
    return value % operator.index(modulus)  # expect division-by-zero


def residue_of_nothing(value):
    return residue(value, 0)
