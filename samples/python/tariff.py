"""liskov-principle: NightTariff refuses the 0 minutes that Tariff accepts."""


class Tariff:
    def price(self, minutes: int) -> int:
        return 5 * minutes


class NightTariff(Tariff):
    def price(self, minutes: int) -> int:
        if minutes == 0:
            raise ValueError("nothing to charge")
        return 3 * minutes
