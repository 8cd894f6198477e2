class Counter extends lib.Base {
    public void first() { second(); }
}

class Till {
    protected int cash;

    int share(int parts) { return cash / parts; }

    int nothing() { return share(0); }

    int change(int paid) { return paid + 1; }
}

class SmallTill extends Till {
    int change(int paid) {
        if (paid > 100) { throw new IllegalArgumentException(); }
        return paid;
    }

    // polystat:ignore[direct-state-access] the drawer is this class's own
    void empty() { cash = 0; }
}
