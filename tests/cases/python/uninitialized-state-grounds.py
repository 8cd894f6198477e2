import library


class Log:
    def __init__(self):
        self._files = {}

    def remove(self, name):
        del self.files[name]  # expect uninitialized-state [slip-of-the-pen]

    def kind(self):
        return self.__name__  # expect uninitialized-state [special-name]

    def flush(self):
        self.stream.flush()  # expect uninitialized-state [set-nowhere]

    def position(self):
        return self.offset  # expect uninitialized-state [set-in-other-classes]

    def old(self):
        try:
            return self.legacy  # expect low uninitialized-state [read-is-caught]
        except AttributeError:
            return None

    def probed(self):
        return self.cached if hasattr(self, "cached") else None

    def dead(self):
        if False:
            return self.unreached
        return self.__dict_like if len(self._files) < 0 else None


class Reader:
    def __init__(self):
        self.offset = 0
        self.log = Log()


class Record:
    def __init__(self, **fields):
        self.identity = 1
        for key, value in fields.items():
            setattr(self, key, value)

    def slip(self):
        return self.identitiy  # expect uninitialized-state [slip-in-an-open-class]

    def computed(self):
        return self.colour  # expect low uninitialized-state [may-be-set]


class Tuned:
    def __init__(self, **settings):
        self._t1 = self.low_bound = self.identity = 1
        for key, value in settings.items():
            setattr(self, f"_{key}", value)
            setattr(self, key + "_bound", value)
            setattr(self, "min_%s" % key, value)
            setattr(self, "max_{}".format(key), value)
        self.min_sizes = self.max_sizes = self._temperature1 = 0

    def prefixed(self):
        return self._temperature0, self.lows_bound, self.min_size, self.max_size

    def slip(self):
        return self.identitiy  # expect uninitialized-state [slip-in-an-open-class]


def like_a_list(cls):
    for name in dir(list):
        setattr(cls, name, getattr(list, name))
    return cls


@like_a_list
class Forwarding:
    def shown(self):
        return self.reverse()


class Titled:
    def heading(self):
        return self.caption.upper()  # expect low uninitialized-state [left-to-subclasses]


class Derived(library.Base):
    def __init__(self):
        self.own = self.inherited


class Dynamic:
    def __init__(self):
        self.own = self.anything

    def __getattr__(self, name):
        return name


class Dialog:
    def __init__(self):
        self.shown = self.text()

    def text(self):
        return ""


class Late(Dialog):
    def __init__(self, question):
        super().__init__()
        self.question = question

    def text(self):
        return self.question  # expect uninitialized-state [read-too-early]


class InTime(Dialog):
    def __init__(self, answer):
        self.answer = answer
        super().__init__()

    def text(self):
        return self.answer


class Gate:
    def __init__(self):
        if library.is_ready():
            self.lift()

    def lift(self):
        pass


class Careful(Gate):
    def __init__(self):
        super().__init__()
        self.motor = 1

    def lift(self):
        if library.has_motor():
            return self.motor  # expect low uninitialized-state [unproven-read]


class Pen:
    def __init__(self, glyphs):
        self.glyphs = glyphs

    def glyph(self, key):
        return self.glyphs[key]


class Dropping(Pen):
    def __init__(self, glyphs):  # expect uninitialized-state [argument-dropped]: `Pen.glyph` fails
        self.count = len(glyphs)


class Calling(Pen):
    def __init__(self):  # expect uninitialized-state [own-code-reads-it]
        self.count = 0

    def first(self):
        return self.glyph(0)


class Inheriting(Pen):
    def __init__(self):  # expect uninitialized-state [inherited-code-reads-it]
        self.count = 0


class Replacing(Pen):
    def __init__(self):
        self.count = 0

    def glyph(self, key):
        return key


class Frame:
    def __init__(self, margin):
        self.margin = margin
        self.is_traced = False

    def trace(self):
        if hasattr(self, "is_traced") and self.is_traced:
            return self.margin
        return 0

    def outline(self):
        if not getattr(self, "is_traced", False):
            return 0
        return self.margin


# Its methods use `margin` only where they find an attribute that the same constructor sets.
class Borderless(Frame):
    def __init__(self, margin):
        self.gap = margin
