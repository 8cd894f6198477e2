import math
import operator

import elsewhere


def whole(number):
    if isinstance(number, bool):
        raise TypeError("not a number")
    return operator.index(number)


def residue(value, modulus):
    return whole(value) % whole(modulus)  # expect division-by-zero [zero-past-unknowns]


def default_residue(value):
    return residue(value, 0)


def shares(source, parts):
    for item in elsewhere.read(source):
        yield_to = 100 // parts  # expect division-by-zero
        elsewhere.write(item, yield_to)


def default_shares(source):
    shares(source, 0)


def checked_shares(source, parts):
    if elsewhere.is_usable(parts):
        elsewhere.write(source, 100 // parts)


def default_checked_shares(source):
    checked_shares(source, 0)


def sized_shares(source, parts):
    for item in elsewhere.read(source):
        elsewhere.write(item, 100 // parts)


def no_shares():
    sized_shares("", 0)


def multiples(source, step):
    return [item for item in elsewhere.read(source) if item % step == 0]  # expect division-by-zero


def default_multiples(source):
    return multiples(source, 0)


def labels(source, number):
    return [template % number for template in elsewhere.read(source)]


def first_labels(source):
    return labels(source, 0)


def per_bit(total):
    mask = 0
    return total // mask.bit_length()  # expect division-by-zero


def mean_of_trials(trial, repeats=10):
    results = []
    for _ in range(repeats):
        results.append(trial())
    return sum(results) / len(results)  # expect division-by-zero [empty-input]: repeats = 0


class Attention:
    def __init__(self, width, index):
        self.width = width
        self.depth = 2 * index + 2

    def scale(self, score):
        return score / math.sqrt(self.width)

    def damp(self, score):
        return score / math.sqrt(self.depth)


def stride(factor):
    return 1 / factor if factor < 1 else 1


def inverses(source):
    return [1 / item for item in elsewhere.read(source) if item != 0]


def angle(slope):
    size = abs(slope)
    if size < elsewhere.ONE:
        return size if size else 0
    return 1 / size


def core(source, power):
    return [base ** (count % power) for base, count in elsewhere.read(source)]  # expect division-by-zero


def no_core(source):
    return core(source, 0)
