import elsewhere


class Money:
    pass


class Field:
    def clean(self, value):
        return [value]

    def total(self, value):
        return [value]

    def rows(self, limit):
        yield limit + 1


class StrictField(Field):
    def clean(self, value):  # expect liskov-principle: value = any string
        if isinstance(value, str):
            raise TypeError("no text")
        return super().clean(value)

    # Asking for one class only states a type.
    def total(self, value):  # expect low liskov-principle
        if not isinstance(value, Money):
            raise TypeError("money only")
        return super().total(value)

    def rows(self, limit):  # expect liskov-principle: limit = 0
        assert limit != 0
        return super().rows(limit)


class Printer:
    def show(self, width, *parts, **options):
        return elsewhere.show(width, parts, options)


class NarrowPrinter(Printer):
    def show(self, width, *parts, **options):  # expect liskov-principle: width = 81
        if width > 80:
            raise ValueError("too wide")
        return super().show(width, *parts, **options)


class Quantity:
    def show(self, unit=None, precision=0):
        return [unit, precision + 1]


class Angle(Quantity):
    def show(self, unit=None, decimal=False, precision=0):
        if decimal:
            raise ValueError("no decimals")
        return [unit, precision]


class Model:
    def fit(self, method="fast"):
        return [method]


class QuantileModel(Model):
    def fit(self, share=0.5):
        if share <= 0:
            raise ValueError("no share")
        return [share]


SIZES = [128 * step for step in range(1, 5)]


class Machine:
    def resize(self, memory):
        if memory is None:
            return None
        if memory not in SIZES:
            raise ValueError("no such size")
        return memory


class FineMachine(Machine):
    def resize(self, memory):  # expect low liskov-principle [base-may-refuse-too]
        if memory % 4 != 0:
            raise ValueError("no such size")
        return memory
