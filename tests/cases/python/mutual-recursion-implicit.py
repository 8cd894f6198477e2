class Shape:
    def __eq__(self, other):
        return not self != other  # expect mutual-recursion


class Named:
    def label(self):
        return self.name

    @property
    def name(self):
        return "plain"


class Titled(Named):
    @property
    def name(self):
        return self.label().title()  # expect mutual-recursion


class Sized:
    def __len__(self):
        return 0

    def count(self):
        return len(self)


class Counting(Sized):
    def __len__(self):
        return self.count()  # expect mutual-recursion


class Source:
    def rows(self):
        return []

    def all(self):
        return self.rows()


class Deferred(Source):
    def rows(self):
        yield lambda: self.all()


class Cooperative(Source):
    def rows(self):
        return super().rows() + [1]
