class Counter {
    protected int count;
    protected final int limit = 10;
    protected static int instances;
    protected int hidden;
}

class Middle extends Counter {}

class Fast extends Middle {
    private int hidden;

    Fast() {
        count = 1; // expect direct-state-access [direct-access]: writes `count`
    }

    void bump() {
        count++; // expect direct-state-access: reads and writes `count`
        count++;
        instances = limit + hidden;
    }

    int theirs() {
        return super.hidden; // expect direct-state-access: reads `hidden`
    }

    Runnable later() {
        return () -> count = 0; // expect direct-state-access
    }

    int local(int count) {
        return count;
    }
}

class Orphan extends org.elsewhere.Absent {
    int read() {
        return inherited;
    }
}
