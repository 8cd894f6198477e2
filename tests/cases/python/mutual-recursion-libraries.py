import io
from collections import UserDict
from functools import total_ordering


class Config(UserDict):
    def __setitem__(self, key, value):
        self.update({key: value})  # expect mutual-recursion


class Missing(dict):
    def __missing__(self, key):
        return self[key]  # expect mutual-recursion


class Filling(dict):
    def __missing__(self, key):
        self[key] = 1
        return self[key]


@total_ordering
class Version:
    def __eq__(self, other):
        return self.n == other.n

    def __lt__(self, other):
        return self.n < other.n


class Reversed(Version):
    def __lt__(self, other):
        return self > other  # expect mutual-recursion


class Visitor:
    def visit(self, node):
        return self.generic(node)

    def generic(self, node):
        return node


class Deep(Visitor):
    def generic(self, node):
        for child in node.children:
            self.visit(child)


class Held(Visitor):
    def generic(self, node):
        again = self.visit
        return again(node)  # expect mutual-recursion


class Mapped(Visitor):
    def generic(self, node):
        return map(self.visit, [node])


class Listing:
    def __iter__(self):
        return iter(self.items())

    def items(self):
        return []


class Generating(Listing):
    def items(self):
        return (x for x in self)  # expect mutual-recursion


class Unpacking(Listing):
    def items(self):
        a, b = self  # expect mutual-recursion
        return a


class Searchable:
    def has(self, x):
        return x in self

    def __iter__(self):
        return iter([])


class Searching(Searchable):
    def __iter__(self):
        self.has(1)  # expect mutual-recursion
        return iter([])


class Closer(io.RawIOBase):
    def flush(self):
        self.close()  # expect mutual-recursion


class Reader(io.RawIOBase):
    def readinto(self, b):
        return self.read(len(b))  # expect mutual-recursion


class Refusal(Exception):
    def __str__(self):
        return repr(self)
