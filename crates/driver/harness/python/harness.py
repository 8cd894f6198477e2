"""Runs the test functions of a file, and writes the record that reproduce/trial.rs reads."""

import os
import runpy
import sys
import traceback


def record_of(path: str) -> list[str]:
    try:
        for name, test in runpy.run_path(path).items():
            if name.startswith("test_") and getattr(test, "__module__", "") == "<run_path>":
                test()
    except BaseException as failure:  # noqa: BLE001
        frames = reversed(list(traceback.walk_tb(failure.__traceback__)))
        return [
            " ".join(kind.__name__ for kind in type(failure).__mro__),
            " ".join(message_of(failure).split()),
            *(f"{line} {os.path.abspath(frame.f_code.co_filename)}" for frame, line in frames),
        ]
    return []


def message_of(failure: BaseException) -> str:
    try:
        return str(failure)
    except Exception:  # noqa: BLE001
        return ""


def main(path: str, record: str) -> None:
    lines = record_of(path)
    with open(record, "w", encoding="utf-8", errors="replace") as out:
        out.writelines(f"{line}\n" for line in lines)
    sys.stdout.flush()
    # A thread that the code has started must not keep the process alive.
    os._exit(0)


main(*sys.argv[1:])
