#!/usr/bin/env python3
"""Holds the tests that `polystat reproduce` writes against labelled cases, under the real JUnit and pytest.

Of the `bad` programs that get an error or a warning, it counts those with a test that `--run` confirms, that fails on
that program, and that passes on the `good` one.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import yaml


def succeeds(folder: Path, *command: str | Path, path: str = "") -> bool:
    environment = {**os.environ, "PYTHONPATH": path, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    ended = subprocess.run(command, check=False, cwd=folder, env=environment, capture_output=True, timeout=120)
    return ended.returncode == 0


def passes(folder: Path, side: str, test: str, junit: Path) -> bool | None:
    """None if the test does not compile."""
    if test.endswith(".py"):
        return succeeds(folder, sys.executable, "-B", "-m", "pytest", "-p", "no:cacheprovider", f"out/{test}", path=side)
    classes, sources = f"{side}-classes", folder.glob(f"{side}/**/*.java")
    if not succeeds(folder, "javac", "-J-XX:TieredStopAtLevel=1", "-cp", junit, "-d", classes, f"out/{test}", *sources):
        return None
    name = test.removesuffix(".java").replace("/", ".")
    launch = ["java", "-ea", "-XX:TieredStopAtLevel=1", "-jar", str(junit), "execute", "--fail-if-no-tests"]
    return succeeds(folder, *launch, "-cp", classes, "--select-class", name)


def faults(binary: Path, junit: Path, path: Path) -> list[str] | None:
    """What is wrong with each test of a case, which is nothing if one is right. None if the case gets no alarm."""
    case = yaml.safe_load(path.read_text())
    rules = case["rule"] if isinstance(case["rule"], list) else [case["rule"]]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for side in ("bad", "good"):
            for file, text in case[side].items():
                (folder / side / file).parent.mkdir(parents=True, exist_ok=True)
                (folder / side / file).write_text(text)
        command = [str(binary), "reproduce", "--out", "../out", "--run", "--json", "--quiet", "--no-detect"]
        findings = json.loads(subprocess.check_output(command, cwd=folder / "bad"))["findings"]
        found = []
        for reproducer in (finding["reproducer"] for finding in findings if finding["rule"] in rules):
            if reproducer["outcome"] != "confirmed":
                found.append(f"{reproducer['outcome']}: {reproducer['detail']}")
            elif passes(folder, "bad", reproducer["test"], junit) is not False:
                found.append("the test does not fail on `bad`")
            elif not passes(folder, "good", reproducer["test"], junit):
                found.append("the test does not pass on `good`")
            else:
                return []
        return found or None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=lambda path: Path(path).resolve())
    parser.add_argument("junit", type=lambda path: Path(path).resolve(), help="junit-platform-console-standalone.jar")
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--min", type=float, default=1.0, help="the share that has to be right")
    arguments = parser.parse_args()
    paths = sorted(path for folder in arguments.folders for path in folder.rglob("*.yml"))
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = list(pool.map(lambda path: faults(arguments.binary, arguments.junit, path), paths))
    for path, verdict in zip(paths, verdicts, strict=True):
        for fault in verdict or []:
            print(f"{path.parent.name}/{path.stem}: {fault}")
    right, reported = verdicts.count([]), len(verdicts) - verdicts.count(None)
    print(f"{right} of {reported} have a test that fails on `bad` and passes on `good`")
    return int(not reported or right < arguments.min * reported)


if __name__ == "__main__":
    sys.exit(main())
