import asyncio
import functools
from collections.abc import Mapping, MutableMapping, MutableSequence, Sequence


class Equal:
    def __ne__(self, other):
        return not self == other


class Unequal(Equal):
    def __eq__(self, other):
        return not self != other  # expect mutual-recursion


class DefaultUnequal:
    def __eq__(self, other):
        return not self != other  # expect mutual-recursion


class Listed(Sequence):
    def __getitem__(self, index):
        raise IndexError(index)

    def __len__(self):
        return len(list(self))  # expect mutual-recursion


class Counted(Mapping):
    def __getitem__(self, key):
        return 1

    def __iter__(self):
        return iter(["a"])

    def __len__(self):
        return len(set(self.keys())) + sum(1 for _ in self)


class Keyed(Mapping):
    def __getitem__(self, key):
        return 1

    def __len__(self):
        return 1

    def __iter__(self):
        return iter(list(self.keys()))  # expect mutual-recursion


class Checked(Mapping):
    def __getitem__(self, key):
        if key not in self:  # expect mutual-recursion
            raise KeyError(key)
        return 1

    def __len__(self):
        return 1

    def __iter__(self):
        yield 1


class Updating(MutableMapping):
    def __setitem__(self, key, value):
        self.update({key: value})  # expect mutual-recursion

    __getitem__ = __delitem__ = __iter__ = __len__ = None


class Appending(MutableSequence):
    def insert(self, index, value):
        self.append(value)  # expect mutual-recursion

    def __len__(self):
        return 0

    __getitem__ = __setitem__ = __delitem__ = None


class RealDict(dict):
    def __setitem__(self, key, value):
        self.update({key: value})

    def __len__(self):
        return super().__len__()


class LazyList(list):
    def __len__(self):
        self.append(1)
        return list.__len__(self)


class Truthful:
    def is_empty(self):
        return not self


class Bag(Truthful):
    def __len__(self):
        return 0 if self.is_empty() else 1  # expect mutual-recursion


class Walker:
    def walk(self):
        yield from self.children()

    def children(self):
        return []


class EagerWalker(Walker):
    def children(self):
        return list(self.walk())  # expect mutual-recursion


class LazyWalker(Walker):
    def children(self):
        self.pending = self.walk()
        return []


class Client:
    async def get(self):
        return await self.request()

    async def request(self):
        return 1


class Awaiting(Client):
    async def request(self):
        return await self.get()  # expect mutual-recursion


class Scheduling(Client):
    async def request(self):
        asyncio.create_task(self.get())


class Widget:
    def draw(self):
        return 1


class Framed(Widget):
    def draw(self):
        return super(type(self), self).draw()  # expect mutual-recursion


class Dialog(Framed):
    pass


class Watched:
    def touch(self):
        self.dirty = True


class Watching(Watched):
    def __setattr__(self, name, value):
        self.touch()  # expect mutual-recursion
        super().__setattr__(name, value)


class CarefulWatching(Watched):
    def __setattr__(self, name, value):
        if name != "dirty":
            self.touch()
        super().__setattr__(name, value)


class Sized:
    @property
    def size(self):
        return self._size

    @size.setter
    def size(self, value):
        self._size = value

    def resize(self, value):
        self.size = value


class Resizing(Sized):
    @Sized.size.setter
    def size(self, value):
        self.resize(value)  # expect mutual-recursion


class Factory:
    @classmethod
    def parse(cls, text):
        return cls.build(text)

    @classmethod
    def build(cls, text):
        return text


class Looping(Factory):
    @classmethod
    def build(cls, text):
        return cls.parse(text)  # expect mutual-recursion


class Cached(Factory):
    @functools.cached_property
    def name(self):
        return self.label

    @property
    def label(self):
        return "x"


class Labelled(Cached):
    @property
    def label(self):
        return self.name.upper()  # expect mutual-recursion


class Closing:
    def __enter__(self):
        self.open()
        return self

    def __exit__(self, *details):
        self.close()

    def open(self):
        pass

    def close(self):
        pass


class Flushing(Closing):
    def close(self):
        with self:  # expect mutual-recursion
            print("bye")


class Saver:
    def save(self, *args, **options):
        self.before_save()

    def before_save(self):
        pass


class Stamped(Saver):
    def before_save(self):
        self.save(fields=["stamp"])  # expect mutual-recursion


class Guarded(Saver):
    _saving = False

    def before_save(self):
        if not self._saving:
            self._saving = True
            try:
                self.save()
            finally:
                self._saving = False


class GuardedByName(Saver):
    def before_save(self):
        if getattr(self, "_busy", False):
            return
        self._busy = True
        self.save()
        del self._busy


class Proxy:
    def __init__(self, target):
        self.__dict__["_target"] = target

    def describe(self):
        return self._target


class Forwarding(Proxy):
    def __getattr__(self, name):
        return getattr(self.describe(), name)
