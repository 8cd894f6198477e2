"""liskov-principle: NightTariff refuses the 0 minutes that the inherited base_fee passes."""


class Tariff:
    def price(self, minutes: int) -> int:
        return 5 * minutes

    def base_fee(self) -> int:
        return self.price(0)


class NightTariff(Tariff):
    def price(self, minutes: int) -> int:
        if minutes == 0:
            raise ValueError("nothing to charge")
        return 3 * minutes
