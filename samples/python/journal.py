"""mutual-recursion: BatchJournal.write calls write_all, which calls write again."""


class Journal:
    def __init__(self) -> None:
        self.lines: list[str] = []

    def write(self, line: str) -> None:
        self.lines.append(line)

    def write_all(self, lines: list[str]) -> None:
        for line in lines:
            self.write(line)


class BatchJournal(Journal):
    def write(self, line: str) -> None:
        self.write_all([line])
