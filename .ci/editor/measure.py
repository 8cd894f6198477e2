"""Measures the language server on a project: the time from a keystroke to diagnostics, and the memory."""

import argparse
import asyncio
import statistics
import subprocess
import time
from pathlib import Path

from editor import Editor, started

ROUNDS = 5


def cold_run(polystat: str, project: Path) -> float:
    start = time.perf_counter()
    run = subprocess.run([polystat, "check", "--no-cache", "--concise"], cwd=project, capture_output=True, check=False)
    if run.returncode > 1:
        raise SystemExit(run.stderr.decode())
    return time.perf_counter() - start


async def timed(editor: Editor, name: str, old: str, new: str) -> float:
    start = time.perf_counter()
    await editor.edit(name, old, new)
    return time.perf_counter() - start


def summary(times: list[float]) -> str:
    return f"{statistics.median(times):.3f} s ({min(times):.3f} to {max(times):.3f})"


async def measure(polystat: str, project: Path, name: str, anchor: str, edits: int) -> None:
    declared = "" if name.endswith(".py") else "int "
    async with started(polystat, project) as editor:
        await editor.open(name)
        await editor.edit(name, anchor, f"{declared}typed0 = 0; {anchor}")
        # Each edit brings a name that the server has not seen.
        names = ((f"typed{turn} ", f"typed{turn + 1} ") for turn in range(ROUNDS + edits))

        cold, whole, half = [], [], []
        for _ in range(ROUNDS):
            cold.append(cold_run(polystat, project))
            whole.append(await timed(editor, name, *next(names)))
            half.append(await timed(editor, name, f"0; {anchor}", f"(0; {anchor}"))
            await editor.edit(name, f"(0; {anchor}", f"0; {anchor}")
        print(f"cold run of check: {summary(cold)}")
        for what, times in (("an edit", whole), ("an edit that does not parse", half)):
            print(f"{what}: {summary(times)}, {statistics.median(times) / statistics.median(cold):.1%} of a cold run")

        sizes = []
        for old, new in names:
            await editor.edit(name, old, new)
            sizes.append(editor.resident_kilobytes() / 1024)
        step = max(1, edits // 10)
        for start in range(0, edits, step):
            part = sizes[start : start + step]
            print(f"edits {start + 1} to {start + len(part)}: {statistics.median(part):.1f} MB resident")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("polystat", type=Path)
    parser.add_argument("project", type=Path)
    parser.add_argument("file", help="a Java or Python file, as a path under the project")
    parser.add_argument("statement", help="the start of a simple statement in it, before which a variable is typed")
    parser.add_argument("--edits", type=int, default=0, help="how many more edits to watch the memory over")
    given = parser.parse_args()
    polystat, project = str(given.polystat.resolve()), given.project.resolve()
    asyncio.run(measure(polystat, project, given.file, given.statement, given.edits))


if __name__ == "__main__":
    main()
