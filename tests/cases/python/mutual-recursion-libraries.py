import functools
from collections.abc import MutableMapping, Sequence, Set


class Store(MutableMapping):
    def __init__(self):
        self.data = {}

    def __getitem__(self, key):
        if key not in self:  # expect mutual-recursion
            raise KeyError(key)
        return self.data[key]

    def __setitem__(self, key, value):
        self.update({key: value})  # expect mutual-recursion

    def __delitem__(self, key):
        del self.data[key]

    def __iter__(self):
        return iter(self.data)

    def __len__(self):
        return len(self.data)


class Rows(Sequence):
    def __getitem__(self, index):
        return list(self)[index]  # expect mutual-recursion

    def __len__(self):
        return 3


class Tracked:
    def __setattr__(self, name, value):
        self.changed = True  # expect mutual-recursion
        super().__setattr__(name, value)


class Record:
    def save(self, force=False):
        self.validate()

    def validate(self):
        return True

    def to_dict(self):
        return {}

    def __str__(self):
        return str(self.to_dict())


class Fixing(Record):
    def validate(self):
        self.save(force=True)  # expect mutual-recursion


class Guarded(Record):
    _busy = False

    def validate(self):
        if self._busy:
            return
        self._busy = True
        try:
            self.save()
        finally:
            self._busy = False


class Labelled(Record):
    def to_dict(self):
        return {"label": f"{self}"}  # expect mutual-recursion


class Cached(Record):
    def validate(self):
        if not hasattr(self, "_checked"):
            self._checked = True
            self.save()


class Sized:
    @property
    def size(self):
        return self._size

    @size.setter
    def size(self, value):
        self.resize(value)

    def resize(self, value):
        self._size = value


class Clamped(Sized):
    def resize(self, value):
        self.size = max(value, 0)  # expect mutual-recursion


class Reader:
    async def read(self):
        return await self.fetch()

    async def fetch(self):
        return b""


class Retrying(Reader):
    async def fetch(self):
        return await self.read()  # expect mutual-recursion


class Factory:
    @classmethod
    def create(cls):
        return cls.build()

    @classmethod
    def build(cls):
        return None


class Circular(Factory):
    @classmethod
    def build(cls):
        return cls.create()  # expect mutual-recursion
