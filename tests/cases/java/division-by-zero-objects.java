import java.util.*;

abstract class Pager {
    abstract int pageSize();

    public int pages(int items) {
        return items / pageSize(); // expect division-by-zero: in `Unpaged`
    }
}

class Paged extends Pager {
    int pageSize() {
        return 20;
    }
}

class Unpaged extends Pager {
    int pageSize() {
        return 0;
    }
}

abstract class Grid {
    int columns() {
        return 0;
    }

    public int row(int cell) {
        return cell / columns();
    }
}

class Chess extends Grid {
    int columns() {
        return 8;
    }
}

class Timing {
    private long total;
    private int samples;

    public void add(long nanos) {
        total += nanos;
        samples++;
    }

    public long mean() {
        return total / samples; // expect division-by-zero: this.samples = 0
    }

    public long addAndMean(long nanos) {
        add(nanos);
        return total / samples;
    }
}

class Validated {
    private final int width;

    public Validated(int width) {
        if (width <= 0) {
            throw new IllegalArgumentException();
        }
        this.width = width;
    }

    public int column(int cell) {
        return cell % width;
    }
}

class Early {
    private final int share;

    Early() {
        share = 100 / parts(); // expect division-by-zero: `Late`
    }

    int parts() {
        return 1;
    }
}

class Late extends Early {
    private int parts = 4;

    int parts() {
        return parts;
    }
}

enum Plan {
    MONTHLY(1),
    FOREVER(0);

    private final int months;

    Plan(int months) {
        this.months = months;
    }

    public static int perMonth(Plan plan, int price) {
        return price / plan.months; // expect division-by-zero: plan = FOREVER
    }

    public static int guarded(Plan plan, int price) {
        return plan == FOREVER ? 0 : price / plan.months;
    }
}

class Chain {
    private static int third(int parts) {
        return 100 / parts; // expect division-by-zero: called from `Chain.first`
    }

    private static int second(int parts) {
        return third(parts - 1);
    }

    public static int first() {
        return second(1);
    }

    private static int neverZero(boolean big) {
        return 100 / (big ? 4 : 0);
    }

    public static int caller() {
        return neverZero(true);
    }

    private static int depth(int n) {
        return n == 0 ? 0 : depth(n - 1);
    }

    public static int recursive() {
        return 100 / depth(3); // expect division-by-zero
    }
}

class Ring {
    private final List<String> nodes = new ArrayList<>();

    public void join(String node) {
        nodes.add(node);
    }

    public int slot(int hash) {
        return hash % nodes.size(); // expect division-by-zero: this.nodes.length = 0
    }

    public int safeSlot(int hash) {
        return nodes.isEmpty() ? -1 : hash % nodes.size();
    }
}

class Stripes {
    private final int width;

    Stripes(int width) {
        this.width = width;
    }

    int stripe(int x) {
        return x / width; // expect division-by-zero
    }

    public static int plain(int x) {
        return new Stripes(0).stripe(x);
    }
}

class Booklet {
    int perPage = 0;

    int describe() {
        return pages();
    }

    int pages() {
        return 1;
    }
}

// The base's call never reaches this override, so it does not rule the zero out.
class LongBooklet extends Booklet {
    int describe() {
        return 0;
    }

    int pages() {
        return 100 / perPage; // expect division-by-zero
    }
}

class Grid {
    private final org.elsewhere.Columns columns = new org.elsewhere.Columns();

    int columnCount() {
        return columns.count();
    }

    int rowCount() {
        return columns.height();
    }

    boolean isBlank() {
        return columnCount() == 0;
    }

    public int rowOf(int cell) {
        return cell / columnCount(); // expect division-by-zero
    }

    // Nothing says that this can be zero.
    public int columnOf(int cell) {
        return cell / rowCount();
    }

    public int safeRowOf(int cell) {
        return isBlank() ? 0 : cell / columnCount();
    }

    public int strictRowOf(int cell) {
        if (isBlank()) throw new IllegalStateException();
        return cell / columnCount();
    }

    public int validRowOf(int cell) {
        columns.validate();
        return cell / columnCount();
    }

    int lastRow(int cell) {
        return cell / columnCount(); // expect low division-by-zero [callers-may-guard]
    }

    public int checkedLastRow(int cell) {
        return columns.isFilled() ? lastRow(cell) : 0;
    }
}
