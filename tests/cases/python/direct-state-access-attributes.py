class Account:
    _LIMIT = 10
    __slots__ = ("_balance",)

    def __init__(self):
        self._balance, self._history = 0, []
        self.__pin = 1
        self.owner = None
        setattr(self, "_note", "")

    def _audit(self):
        pass


class Savings(Account):
    def __init__(self):
        super().__init__()
        self._rate = 1
        self.__pin = 2

    def fine(self, other):
        self._audit()
        return self._LIMIT, self.owner, self._rate, self.__pin, other._balance

    def log(self):
        self._history.append(1)  # expect direct-state-access

    def note(self):
        return getattr(self, "_note")  # expect direct-state-access

    def later(self):
        return lambda: self._balance  # expect direct-state-access

    def each(self, rates):
        return [self._balance * rate for rate in rates]  # expect direct-state-access

    def pried(self):
        return self._Account__pin  # expect direct-state-access

    def defaulted(self):
        return getattr(self, "_balance", 0)  # expect direct-state-access

    def dropped(self):
        del self._history  # expect direct-state-access

    def anothers(self):
        def inner(self):
            return self._balance

        return inner
