"""direct-state-access: GiftWallet changes the balance behind Wallet's back."""


class Wallet:
    def __init__(self) -> None:
        self._cents = 0

    def deposit(self, cents: int) -> None:
        self._cents += cents


class GiftWallet(Wallet):
    def redeem(self, cents: int) -> None:
        self._cents += cents
