"""Calls each plant that `requests` lists, on an object that its real constructor made, and writes `verdicts`."""

# Real code may raise anything, and whatever it raises is a verdict.
# ruff: noqa: BLE001, S112

import ast
import importlib
import importlib.util
import inspect
import itertools
import os
import signal
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

MOST_SECONDS = 2
LEAST_TURNS = 20
WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT
HARMLESS = ("os.listdir", "os.scandir", "os.walk", "os.putenv", "os.unsetenv")
DJANGO_APPS = ("admin", "auth", "contenttypes", "flatpages", "messages", "redirects", "sessions", "sites")


class Request(NamedTuple):
    kind: str
    module: str
    owner: str
    method: str
    line: str
    position: str
    value: str


class Late(BaseException):
    """The plant takes too long to wait for."""


def give_up(*_: object) -> None:
    raise Late


def confine(event: str, arguments: tuple[Any, ...]) -> None:
    """Real code is called with made-up arguments, so it may not write files, start programs or use the network."""
    reaches_out = event.startswith(("socket.", "subprocess.", "os.", "shutil.", "webbrowser.", "sqlite3."))
    if (reaches_out and event not in HARMLESS) or (event == "open" and arguments[2] & WRITING):
        raise PermissionError(event)


def prepare() -> list[Callable[[], object]]:
    """Sets the project up, and gives makers of arguments. None is zero or empty: a zero must be the program's own."""
    samples: list[Callable[[], object]] = [lambda: 2, lambda: "a", lambda: ["a"], lambda: {"a": "a"}]
    samples += [lambda: 7, lambda: [1, 2]]
    if importlib.util.find_spec("django"):
        apps = [f"django.contrib.{app}" for app in DJANGO_APPS]
        importlib.import_module("django.conf").settings.configure(INSTALLED_APPS=apps, SECRET_KEY="a")
        importlib.import_module("django").setup()
        samples.append(importlib.import_module("unittest.mock").MagicMock)
    if importlib.util.find_spec("sympy"):
        sympy = importlib.import_module("sympy")
        samples += [lambda: sympy.Symbol("x"), lambda: sympy.Integer(2), lambda: sympy.eye(2)]
    return samples


def arguments_for(function: Callable[..., object], sample: Callable[[], object], least: int = 0) -> list[object]:
    parameters = inspect.signature(function).parameters.values()
    positional = [one for one in parameters if one.kind in (one.POSITIONAL_ONLY, one.POSITIONAL_OR_KEYWORD)]
    needed = max(least, sum(one.default is one.empty for one in positional))
    return [sample() if one.default is one.empty else one.default for one in positional[:needed]]


def construct(owner: type, samples: list[Callable[[], object]]) -> Callable[[], object]:
    """Gives a maker of objects of the class."""
    for count in range(5):
        for sample in samples:

            def make(count: int = count, sample: Callable[[], object] = sample) -> object:
                return owner(*(sample() for _ in range(count)))

            try:
                if isinstance(make(), owner):
                    return make
            except Exception:
                continue
    raise LookupError(owner)


def fails(request: Request, make: Callable[[], Any], sample: Callable[[], object]) -> bool:
    receiver, arguments = make(), None
    if request.kind == "Precondition":
        position = int(request.position)
        inherited = getattr(super(type(receiver), make()), request.method)
        arguments = arguments_for(inherited, sample, position + 1)
        arguments[position] = ast.literal_eval(request.value)
        result = inherited(*arguments)
        if inspect.isgenerator(result):
            list(result)
    try:
        member = getattr(receiver, request.method)
        if inspect.isroutine(member):
            member(*(arguments or arguments_for(member, sample)))
    except Exception as failure:
        place = (sys.modules[request.module].__file__, int(request.line))
        at_line = [(frame.f_code.co_filename, line) == place for frame, line in traceback.walk_tb(failure.__traceback__)]
        if request.kind == "Cycle":
            return isinstance(failure, RecursionError) and sum(at_line) >= LEAST_TURNS
        if request.kind == "Precondition":
            return any(at_line[-2:])
        return isinstance(failure, ZeroDivisionError) and at_line[-1]
    return False


def mixtures(samples: list[Callable[[], object]]) -> list[Callable[[], object]]:
    """Makers that give two kinds of argument in turn. Few guards are planted, so each is worth more tries."""

    def alternate(pair: tuple[Callable[[], object], ...]) -> Callable[[], object]:
        makers = itertools.cycle(pair)
        return lambda: next(makers)()

    wider = [*samples, lambda: 3, lambda: -5, lambda: 1001, lambda: 0.5]
    return [alternate(pair) for pair in itertools.product(wider, repeat=2)]


def verdict(request: Request, samples: list[Callable[[], object]]) -> str:
    module = importlib.import_module(request.module)
    make = construct(getattr(module, request.owner), samples) if request.owner else lambda: module
    outcome = "does not fail"
    for sample in samples + (mixtures(samples) if request.kind == "Guard" else []):
        try:
            if fails(request, make, sample):
                return "confirmed"
        except Exception as other:
            outcome = f"stopped by {type(other).__name__}"
    return outcome


def main() -> None:
    samples = prepare()
    # CPU time, so that a busy machine gives the same verdicts; the clock is for a plant that sleeps.
    signal.signal(signal.SIGPROF, give_up)
    signal.signal(signal.SIGALRM, give_up)
    with Path("verdicts").open("w") as verdicts:
        sys.addaudithook(confine)
        for line in Path("requests").read_text().splitlines():
            signal.setitimer(signal.ITIMER_PROF, MOST_SECONDS)
            signal.alarm(10 * MOST_SECONDS)
            try:
                outcome = verdict(Request(*line.split("\t")), samples)
            except BaseException as other:
                outcome = f"stopped by {type(other).__name__}"
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.alarm(0)
            print(outcome, file=verdicts, flush=True)


if __name__ == "__main__":
    main()
