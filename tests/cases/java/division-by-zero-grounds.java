import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;

class Supplied {
    public static int anyArgument(int parts) {
        return 100 / parts; // expect low division-by-zero [outside-caller]
    }

    public static int afterATest(int parts, int mode) {
        return mode == 0 ? 0 : 200 / parts; // expect low division-by-zero [any-argument]
    }

    public static IntSupplier failing() {
        return () -> 1 / 0; // expect division-by-zero [callback-that-fails]
    }

    public static int always() {
        int parts = 0;
        return 100 / parts; // expect division-by-zero [always-zero]
    }

    static int share(int parts) {
        return 100 / parts; // expect division-by-zero [zero-passed]
    }

    public static int noShare() {
        return share(0);
    }

    public static int fallback(boolean known) {
        int parts = known ? 4 : 0;
        return 100 / parts; // expect division-by-zero [fallback-zero]
    }

    public static int unknownFallback() {
        int parts = org.elsewhere.Host.isKnown() ? 4 : 0;
        return 100 / parts; // expect division-by-zero [zero-on-an-unknown-path]
    }

    public static int drawn(Random random) {
        return 100 / random.nextInt(10); // expect division-by-zero [random-zero]
    }

    public static BigInteger big(BigInteger total) {
        return total.divide(BigInteger.ZERO); // expect division-by-zero [always-zero]
    }

    public static int oneZero(int total) {
        int parts = 0;
        return total > 5 ? total / parts : total % parts; // expect division-by-zero [always-zero]
    }
}

abstract class Grid {
    abstract int columns();

    public int row(int cell) {
        return cell / columns(); // expect division-by-zero [zero-of-a-subclass]: in `EmptyGrid`
    }
}

class EmptyGrid extends Grid {
    int columns() {
        return 0;
    }
}

class Documented {
    /** @param values the values, which must not be empty */
    public static int forbidden(int[] values) {
        int count = 0;
        for (int value : values) {
            count++;
        }
        return 100 / count; // expect division-by-zero [documentation-forbids]
    }

    /** @param parts how many parts, or 0 for no limit */
    public static int allowed(int parts) {
        return 100 / parts; // expect division-by-zero [documentation-allows]
    }
}

class Tested {
    public static int here(int total, int parts) {
        if (parts == 0) {
            System.out.println("no parts");
        }
        return total / parts; // expect division-by-zero [tested-here]
    }

    public static int sign(int total, int parts) {
        if (parts > 0) {
            System.out.println("sharing");
        }
        return total / parts; // expect division-by-zero [incidental-test]
    }

    public static int unsure(int total) {
        int parts = org.elsewhere.Host.parts();
        if (parts > 0) {
            System.out.println("sharing");
        }
        return total / parts; // expect low division-by-zero [test-may-hold]
    }

    public static int gaps(int width, List<String> items) {
        if (items.isEmpty()) {
            return 0;
        }
        return width / (items.size() - 1); // expect division-by-zero [guard-stops-short]
    }

    public static int dividend(int total, int parts) {
        if (total == 0) {
            return 0;
        }
        return total / parts; // expect division-by-zero [guard-on-another-argument]
    }
}

class Worked {
    public static int batch(int total, List<String> items) {
        return total / Math.min(8, items.size()); // expect division-by-zero [clamped-to-a-size]
    }

    public static int unknownBatch(int total) {
        int[] items = org.elsewhere.Host.items();
        return total / Math.min(8, items.length); // expect division-by-zero [clamped-to-an-unknown]
    }

    public static int tenth(int index, int size) {
        return index % (size / 10); // expect division-by-zero [truncated-quotient]
    }

    public static int unknownTenth(int index) {
        int size = org.elsewhere.Host.size();
        return index % (size / 10); // expect division-by-zero [quotient-of-unknowns]
    }

    public static int meanOfLarge(int first, int second) {
        int count = 0;
        for (int value : new int[] {first, second}) {
            if (value > 100) {
                count++;
            }
        }
        return (first + second) / count; // expect division-by-zero [filter-keeps-nothing]
    }

    public static int weighted(int first, int second) {
        int sum = 0;
        if (first > 100) {
            sum += first;
        }
        return second / sum; // expect division-by-zero [sum-of-nothing]
    }
}

class Mean {
    private long total;
    private int count;

    public void add(int value) {
        total += value;
        count++;
    }

    public long mean() {
        return total / count; // expect division-by-zero [nothing-counted-yet]
    }
}

class Sample {
    private long total;
    private int count;

    public void add(int value) {
        total += value;
        count++;
    }

    public long largest() {
        if (count == 0) {
            throw new IllegalStateException("empty");
        }
        return total;
    }

    public long mean() {
        return total / count; // expect division-by-zero [refused-elsewhere]: `Sample.largest` refuses
    }
}

class Upload {
    private long sent;
    private long size;

    public void setSent(long sent) {
        this.sent = sent;
    }

    public void setSize(long size) {
        this.size = size;
    }

    public long percent() {
        if (sent == 0) {
            return 0;
        }
        return 100 * sent / size; // expect division-by-zero [guard-on-the-dividend]
    }
}

class Throttle {
    private int rate = 1;

    public void setRate(int rate) {
        if (rate == 0) {
            System.out.println("paused");
        }
        this.rate = rate;
    }

    public int delay() {
        return 1000 / rate; // expect division-by-zero [tested-and-stored]
    }
}

class Gauge {
    private int scale = 1;

    public void clear() {
        scale = 0;
    }

    public int read(int raw) {
        return org.elsewhere.Host.isOn() ? raw / scale : 0; // expect division-by-zero [stored-zero]
    }
}

class Pages {
    private final int size;

    public Pages(int size) {
        this.size = size;
    }

    public int count(int items) {
        return size == 0 ? 1 : items / size;
    }

    public int pageOf(int item) {
        return item / size; // expect division-by-zero [guarded-elsewhere]: `Pages.count` tests
    }
}

class Quota {
    private final int limit;

    public Quota(int limit) {
        this.limit = limit;
    }

    public boolean isUnlimited() {
        return limit == 0;
    }

    public int percent(int used) {
        return 100 * used / limit; // expect division-by-zero [tested-elsewhere]
    }
}

class Segregator {
    private int size;

    public Segregator() {}

    public Segregator(int size) {
        this.size = size;
    }

    public int slot(int index) {
        return index % size; // expect division-by-zero [fallback-zero]
    }
}

class Strides {
    public static int first(int position, int[] sizes) {
        int size = 1;
        for (int i = 0; i < sizes.length; i++) {
            size *= sizes[i];
        }
        size /= sizes[0];
        return position / size; // expect division-by-zero [extreme-operand]
    }
}

class Slopes {
    private int flat;

    public int rise(int run) {
        if (run >= 0) {
            return 0;
        }
        int twice = run * 2;
        if (twice == 0) {
            flat++;
        }
        return 100 / twice; // expect low division-by-zero [tested-but-extreme]
    }
}
