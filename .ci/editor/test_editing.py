"""What a user sees while editing."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from editor import position, started, units
from lsprotocol import types

POLYSTAT = os.environ["POLYSTAT"]
SAMPLES = Path(__file__).parents[2] / "samples"

# A base that is harmless, a subclass, the edit of the base that closes a cycle, and a start of a statement.
FAMILIES = {
    "java": (
        ("Base.java", "class Base {\n    void first() {}\n    void second() { int n; }\n}\n"),
        ("sub é/Derived.java", "class Derived extends Base {\n    void first() {\n        second();\n    }\n}\n"),
        ("int n;", "first();"),
        ("first() {", "first() { if (x) {\n"),
    ),
    "python": (
        ("base.py", "class Base:\n    def first(self):\n        return 1\n    def second(self):\n        pass\n"),
        ("derived.py", "from base import Base\nclass Derived(Base):\n    def first(self): self.second()\n"),
        ("pass", "self.first()"),
        ("class ", "x = (\nclass "),
    ),
    "eo": (
        ("base.eo", "+package p\n\n[] > base\n  [self] > first\n    1 > @\n  [self] > second\n    2 > @\n"),
        ("derived.eo", "+alias p.base\n\n[] > derived\n  base > @\n  [self] > first\n    self.second self > @\n"),
        ("2 > @", "self.first self > @"),
        ("  [self] > first", "  x (\n  [self] > first"),
    ),
}
LINES = {"java": 3, "python": 3, "eo": 6}


def write(root, *files):
    for name, text in files:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(text.encode())


def results_of_check(root):
    checked = subprocess.run([POLYSTAT, "check", "--sarif"], cwd=root, capture_output=True, check=False)
    return json.loads(checked.stdout)["runs"][0]["results"]


@pytest.fixture
def root(tmp_path):
    write(tmp_path, (".polystat.conf", "polystat { noDetect = true }"))
    return tmp_path


@pytest.mark.parametrize("language", FAMILIES)
async def test_an_unsaved_edit_of_a_base_shows_in_the_closed_file_of_its_subclass(root, language):
    (base, _), (derived, _), (old, new), _ = family = FAMILIES[language]
    write(root, *family[:2])
    async with started(POLYSTAT, root) as editor:
        await editor.open(base)
        assert editor.diagnostics(derived) == []
        await editor.edit(base, old, new)
        assert editor.findings(derived) == [f"mutual-recursion:{LINES[language]}"]
        [finding] = editor.diagnostics(derived)
        assert finding.severity == types.DiagnosticSeverity.Error
        assert editor.uri(base) in [step.location.uri for step in finding.related_information]

        editor.close(base)
        await editor.open(derived)
        assert editor.diagnostics(derived) == []


@pytest.mark.parametrize("language", FAMILIES)
async def test_half_typed_code_keeps_the_findings_of_its_own_file_and_of_others(root, language):
    (base, text), (derived, _), (old, new), (before, broken) = family = FAMILIES[language]
    write(root, (base, text.replace(old, new)), family[1])
    line = LINES[language]
    async with started(POLYSTAT, root) as editor:
        await editor.open(base)
        await editor.open(derived)
        await editor.edit(base, before, broken)
        assert editor.findings(derived) == [f"mutual-recursion:{line}"]
        await editor.edit(derived, before, broken)
        assert editor.findings(derived) == [f"mutual-recursion:{line + 1}"]
        assert all("the last text that parsed" in editor.remarks(name)[0] for name in (base, derived))

        await editor.edit(derived, broken, before)
        await editor.edit(base, broken, before)
        await editor.edit(base, new, old)
        assert editor.diagnostics(base) == editor.diagnostics(derived) == []


@pytest.mark.parametrize("line_break", ["\n", "\r\n", "\r"])
async def test_columns_count_utf16_in_both_directions(root, line_break):
    line = '    int f() { String s = "é😀😀"; return 7 / 2; }'
    async with started(POLYSTAT, root) as editor:
        await editor.open("New.java", line_break.join(["class New {", line, "}"]))
        await editor.edit("New.java", "2;", "0;")
        start = units(line[: line.index("7")])
        [finding] = editor.diagnostics("New.java")
        assert finding.range == types.Range(types.Position(1, start), types.Position(1, start + len("7 / 0")))


@pytest.mark.parametrize(
    ("name", "text", "like"),
    [
        ("A.java", "class A {\r\n\tint f() {\r\n\t\treturn 7 / 0;\r\n\t}\r\n}\r\n", "neovim"),
        ("a.py", "def f():\n    return 7 / 0\n", "visual-studio-code"),
        ("continued.py", "def f():\n    return 1 + \\\n        7 / 0\n", "emacs"),
        ("string.py", "def f():\n    return '''\n    ''' * (7 / 0)\n", "neovim"),
        ("a.eo", "[] > a\n  7.div 0 > @\n", "neovim"),
    ],
)
async def test_a_finding_is_explained_and_can_be_suppressed(root, name, text, like):
    async with started(POLYSTAT, root, like) as editor:
        await editor.open(name, text)
        [finding] = editor.diagnostics(name)
        document = types.TextDocumentIdentifier(editor.uri(name))
        hover = await editor.client.text_document_hover_async(types.HoverParams(document, finding.range.start))
        assert "division-by-zero" in hover.contents.value and "Why it matters" in hover.contents.value

        params = types.CodeActionParams(document, finding.range, types.CodeActionContext([finding]))
        [action] = await editor.client.text_document_code_action_async(params)
        [edit] = action.edit.changes[document.uri]
        at = next(at for at in range(len(text)) if position(text, at) == edit.range.start and text[at] != "\n")
        assert edit.new_text.endswith("\r\n") == ("\r" in text)
        await editor.edit(name, text, text[:at] + edit.new_text + text[at:])
        assert editor.diagnostics(name) == []


async def test_the_findings_are_those_of_check(tmp_path):
    write(tmp_path, *[(str(it.relative_to(SAMPLES)), it.read_text()) for it in SAMPLES.glob("*/*.*")])
    write(tmp_path, (".polystat.conf", "polystat { levels { direct-state-access = error }, ignore = [Oven.java] }"))
    expected = []
    for result in results_of_check(tmp_path):
        place = result["locations"][0]["physicalLocation"]
        expected.append((place["artifactLocation"]["uri"], result["ruleId"], place["region"]["startLine"] - 1))
    async with started(POLYSTAT, tmp_path) as editor:
        await editor.open("java/Oven.java")
        names = [str(it.relative_to(tmp_path)) for it in tmp_path.glob("*/*")]
        shown = [(name, it.code, it.range.start.line) for name in names for it in editor.diagnostics(name) if it.code]
        assert sorted(shown) == sorted(expected) and len(shown) > 8
        assert editor.remarks("java/Oven.java")[0].startswith("not analyzed")


async def test_changes_on_the_disk_are_followed(root):
    (base, text), (derived, _), (old, new), _ = family = FAMILIES["python"]
    write(root, *family[:2])
    async with started(POLYSTAT, root) as editor:

        async def change(name, content):
            write(root, (name, content))
            event = types.FileEvent(editor.uri(name), types.FileChangeType.Changed)
            editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
            await editor.edit(derived, "", "")

        await editor.open(derived)
        assert [it.method for it in editor.watched] == [types.WORKSPACE_DID_CHANGE_WATCHED_FILES]
        await change(base, text.replace(old, new))
        assert editor.findings(derived) == ["mutual-recursion:3"]
        await change(".polystat.conf", "polystat { excludRules = [mutual-recursion] }")
        assert "unknown key" in editor.remarks(derived)[0] and ".polystat.conf" in editor.messages[-1]
        await change(".polystat.conf", "polystat { excludeRules = [mutual-recursion] }")
        assert editor.diagnostics(derived) == []


async def test_a_burst_of_keystrokes_ends_in_the_findings_of_the_last(root):
    async with started(POLYSTAT, root) as editor:
        await editor.open("A.java", "class A { int f() { return 7 / 300; } }")
        for divisor in range(300, 0, -1):
            editor.type("A.java", f"/ {divisor};", f"/ {divisor - 1};")
        await editor.settle("A.java")
        assert editor.findings("A.java") == ["division-by-zero:1"]


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="it reads the memory from /proc")
async def test_memory_is_flat_over_a_thousand_edits(root):
    methods = "".join(f"    int m{n}(int x) {{ return x > {n} ? m{n + 1}(x) : {n}; }}\n" for n in range(100))
    write(root, ("A.java", f"class A {{\n{methods}    int f() {{ int name0 = 0; return 7 / 0; }}\n}}\n"))
    write(root, ("a.py", "def f():\n    name0 = 0\n    return 7 / 0\n"))
    async with started(POLYSTAT, root) as editor:
        sizes = []
        for name in ("A.java", "a.py"):
            await editor.open(name)
        for turn in range(500):
            for name in ("A.java", "a.py"):
                await editor.edit(name, f"name{turn} ", f"name{turn + 1} ")
            sizes.append(editor.resident_kilobytes())
        assert editor.findings("A.java") == ["division-by-zero:102"]
        # The allocator gives memory back in waves, so troughs are compared.
        assert min(sizes[400:]) < 1.25 * min(sizes[100:200])
