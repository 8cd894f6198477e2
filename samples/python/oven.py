"""unjustified-assumption: Kiln.preheat accepts 900 degrees only as long as Oven.preheat calls limit."""


class Oven:
    def limit(self, degrees: int) -> int:
        assert degrees <= 300
        return degrees

    def preheat(self, degrees: int) -> int:
        return self.limit(degrees)


class Kiln(Oven):
    def limit(self, degrees: int) -> int:
        return degrees
