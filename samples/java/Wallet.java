/** direct-state-access: the subclass changes the balance behind the back of deposit. */
class Wallet {
    protected long cents;
    private int deposits;

    void deposit(long amount) {
        cents += amount;
        deposits++;
    }
}

class BonusWallet extends Wallet {
    void reward() {
        cents += 500;
    }
}
