from pathlib import Path


def floors(total):
    return total / (-1 // 2 + 1)  # expect division-by-zero


def unbounded(total):
    return total // (65536 * 65536 * 65536 * 65536)


def floating(total):
    weight = 0.0
    return total / weight  # expect division-by-zero


def formats():
    return "%d items" % 0


def joins():
    return Path("a") / str(0)


def default(total, parts=0):
    return total / parts  # expect division-by-zero


def uses_default():
    return default(5)


def fallback(total, items):
    return total / (len(items) or 1)


def outside(total, items):
    return total / len(items)  # expect low division-by-zero


def filtered(items):
    kept = [item for item in items if item > 0]
    return sum(kept) / len(kept)  # expect division-by-zero


def handled(total):
    try:
        return total / 0
    except ArithmeticError:
        return None


def symbolic():
    import algebra

    return algebra.symbol("x") / 0  # expect low division-by-zero [may-be-no-number]


class Message:
    def __init__(self, text, arguments=()):
        self.text = text
        self.arguments = arguments

    def render(self):
        return self.text % self.arguments


def mean(values):
    return sum(values) / len(values)  # expect low division-by-zero


def raises_on_purpose(run):
    run(lambda: 1 / 0)
    1 // 0


def computes():
    return 1 / 0  # expect division-by-zero
