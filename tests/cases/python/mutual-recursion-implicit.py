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


class Release:
    def __init__(self, text):
        self.parse(text)

    def __repr__(self):
        return str(self)


class Numbered(Release):
    def parse(self, text):
        self.text = text

    def __str__(self):
        return self.text


class Proxy:
    def __init__(self, target):
        self.__dict__["target"] = target

    def __getattr__(self, name):
        return getattr(self.target, name)


class Palette:
    def __getattr__(self, name):
        return self.colours[name]


class Rainbow(Palette):
    colours = {}


class Term:
    def __repr__(self):
        return "%s" % self  # expect low mutual-recursion [left-to-subclasses]


class Atom(Term):
    def __str__(self):
        return "atom"


class Pair(Term):
    def __str__(self):
        return "pair"
