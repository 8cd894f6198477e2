"""Makes the calls that a file lists, and prints how each one ends."""

import importlib
import sys
from pathlib import Path

MOST_CALLS = 200_000
LONGEST_PERIOD = 200
# Integers are unbounded, and repeated squaring would not end in our lifetime.
MOST_BITS = 4096

seen: list[tuple[int, ...]] = []


class UndecidedError(Exception):
    """The call takes too long to wait for."""


def bounded(value: int) -> int:
    if value.bit_length() > MOST_BITS:
        raise UndecidedError
    return value


def enter(*call: int) -> None:
    """Records a call by its method, arguments and fields."""
    if len(seen) == MOST_CALLS:
        raise UndecidedError
    seen.append(tuple(map(bounded, call)))


def repeats() -> bool:
    length = 2 * LONGEST_PERIOD
    return any(seen[-length:] == seen[-length - period : -period] for period in range(1, LONGEST_PERIOD + 1))


def line_of(failure: Exception) -> int:
    frame = failure.__traceback__
    while frame and frame.tb_next:
        frame = frame.tb_next
    return frame.tb_lineno if frame else 0


def run(program: str, receiver_class: str, state_class: str, method: str, *arguments: str) -> str:
    module = importlib.import_module(f"{program}.program")
    receiver = getattr(module, receiver_class)()
    vars(receiver).update(vars(getattr(module, state_class)()))
    values = [int(argument) for argument in arguments]
    seen.clear()
    try:
        getattr(receiver, method)(*values)
    except RecursionError:
        return "overflows repeating" if repeats() else "overflows"
    except UndecidedError:
        return "undecided"
    except ZeroDivisionError as failure:
        return f"divides {line_of(failure)}"
    except (AssertionError, ValueError) as failure:
        return f"rejects {line_of(failure)}"
    return "returns"


def main() -> None:
    for line in Path(sys.argv[1]).read_text(encoding="utf-8").splitlines():
        print(run(*line.split()))
