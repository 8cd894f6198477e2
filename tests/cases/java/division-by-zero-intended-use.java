class Staged {
    private int slots;
    private int used;
    private byte[] buffer;

    public void init(int size) {
        buffer = new byte[size];
        slots = size / 16 + 1;
        used = 1;
    }

    public int slot(int index) {
        return index % slots; // expect low division-by-zero [set-up-later]
    }
}

class Unset {
    private int width;

    public void setWidth(int width) {
        this.width = width;
    }

    public int column(int cell) {
        return cell % width; // expect division-by-zero [not-set-yet]: this.width = 0
    }
}

class Tally {
    int total;
    int count;

    int mean() {
        return total / count;
    }

    static Tally of(int value) {
        Tally tally = new Tally();
        tally.total += value;
        tally.count++;
        return tally;
    }
}

class Packed {
    private final int perWord;

    Packed(int bits) {
        perWord = 64 / bits;
    }

    public int word(int index) {
        return index / perWord; // expect division-by-zero [senseless-construction]
    }
}

class Ticker {
    private final long nanos;

    Ticker(long nanos) {
        this.nanos = nanos;
    }

    public long round(long millis) {
        return millis % (nanos / 1_000_000); // expect division-by-zero: Ticker(nanos) = 1
    }
}

class Configured {
    private final long period;

    Configured() {
        this(org.elsewhere.Defaults.PERIOD, org.elsewhere.Defaults.UNIT);
    }

    Configured(long period, int unit) {
        this.period = period;
    }

    Configured(long period, String unit) {
        this.period = period;
    }

    public long phase(long time) {
        return time % period;
    }
}

class Weights {
    public static int share(int[] weights) {
        int total = 0;
        for (int weight : weights) {
            total += weight;
        }
        return 100 / total; // expect division-by-zero [empty-input]
    }

    public static int configured() {
        return share(org.elsewhere.Defaults.weights());
    }
}

interface Figure {
    int sides();
}

class Circle implements Figure {
    public int sides() {
        return 0;
    }
}

class Angles {
    static int interior(Figure figure) {
        return 180 - 360 / figure.sides(); // expect division-by-zero: called from `Angles.round`
    }

    public static int round() {
        return interior(new Circle());
    }
}

class Ruler {
    private int unit;

    public void setUnit(int unit) {
        this.unit = unit;
    }

    public int marks(int length) {
        return length / unit; // expect low division-by-zero [callers-rule-it-out]
    }
}

class MetricRuler extends Ruler {
    public int centimetres(int length) {
        setUnit(10);
        return marks(length);
    }
}

class PackedArray {
    private final int bits;

    PackedArray(int bits) {
        assert bits > 0;
        this.bits = bits;
    }

    // Nobody packs more than 64 bits into a word.
    int word(int index) {
        return index / (64 / bits); // expect division-by-zero [constant-shared-out]
    }
}

interface Selector {
    void setUp(int channels);

    int select(int key);
}

// Whoever holds a Selector sets it up first.
class HashSelector implements Selector {
    private int channels;

    public void setUp(int channels) {
        this.channels = channels;
    }

    public int select(int key) {
        return key % channels; // expect low division-by-zero
    }
}

class BufferPool extends org.elsewhere.Pool {
    long buffers(long bytes, int size) {
        require(size > 0, "no size");
        return bytes / size;
    }
}

class Table {
    private int buckets;

    public void open(int rows) {
        allocate(rows / 4 + 1);
    }

    private void allocate(int buckets) {
        this.buckets = buckets;
    }

    public int bucketOf(int hash) {
        return hash % buckets; // expect low division-by-zero
    }
}

class Ring {
    protected int slots;

    Ring() {
        allocate(8);
    }

    void allocate(int slots) {
        this.slots = slots;
    }

    public int slotOf(int hash) {
        return hash % slots; // expect division-by-zero: in `LazyRing`
    }
}

class LazyRing extends Ring {
    void allocate(int slots) {}
}
