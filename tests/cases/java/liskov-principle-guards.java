import org.elsewhere.Wire;

public class Sink {
    public void send(String text) {
        Wire.send(text);
    }

    private int page;

    public void turnTo(int page) {
        Wire.turn();
        this.page = page;
    }

    public int offset(int column) {
        return Wire.shift(column) / page;
    }

    public void store(String text) {
        Wire.store(text);
    }

    public boolean same(Object other) {
        return other == this;
    }

    public void run() {
        step(Wire.next());
        finish(Wire.next());
    }

    protected void step(int count) {
        Wire.step(count);
    }

    protected void finish(int count) {
        Wire.log(count + 1);
    }

    public int width(Axis axis, int column) {
        return column + 1;
    }

    public int accept(Object value) {
        return value == null ? 0 : 1;
    }

    public int render(int depth) {
        return depth + 1;
    }

    public boolean emit(boolean isDryRun) {
        if (!isDryRun) Wire.flush();
        return true;
    }
}

final class Axis {
    int start(int column) {
        if (column < 0) throw new IllegalArgumentException();
        return column;
    }
}

class StrictSink extends Sink {
    public StrictSink() {}

    public void send(String text) { // expect liskov-principle: text = null
        if (text == null) throw new IllegalStateException();
        super.send(text);
    }

    // That the base fails until a page is set has nothing to do with the column.
    public int offset(int column) { // expect liskov-principle: column = -1
        if (column < 0) throw new IllegalArgumentException();
        return super.offset(column);
    }

    // This only says early what the base's callee would.
    public void store(String text) { // expect low liskov-principle [base-not-followed]
        if (text == null) throw new NullPointerException();
        super.store(text);
    }

    public boolean same(Object other) { // expect liskov-principle: other = null
        assert other != null;
        return false;
    }

    protected void step(int count) { // expect liskov-principle: count = 0
        if (count == 0) throw new IllegalArgumentException();
        super.step(count);
    }

    protected void finish(int count) { // expect low liskov-principle
        super.finish(count);
        assert count == 1;
    }

    public int width(Axis axis, int column) { // expect low liskov-principle [another-contract]
        return axis.start(column);
    }

    public int accept(Object value) { // expect liskov-principle: value = any Axis
        if (value instanceof Axis) throw new IllegalArgumentException();
        return 1;
    }

    public int render(int depth) { // expect low liskov-principle
        return depth > 0 ? nested() : 0;
    }

    public boolean emit(boolean isDryRun) { // expect low liskov-principle
        if (isDryRun) return false;
        throw new IllegalStateException();
    }

    int nested() {
        throw new UnsupportedOperationException();
    }
}

class NestedSink extends StrictSink {
    int nested() {
        return 1;
    }
}

class Pair implements java.util.Map.Entry<String, String> {
    private String value;

    public String getKey() {
        return "";
    }

    public String getValue() {
        return value;
    }

    public String setValue(String value) {
        return this.value = value;
    }

    void orderBy(Object order) {
        value = order == null ? "" : "ordered";
    }
}

class FullPair extends Pair {
    public String setValue(String value) { // expect low liskov-principle
        if (value == null) throw new NullPointerException();
        return super.setValue(value);
    }

    void orderBy(Object order) { // expect liskov-principle: order = anything but null
        if (order != null) throw new IllegalStateException();
    }
}

class Cluster {
    void report(long term) {
        assert term > 0;
    }
}

class Proxy {
    long last;

    void fail(long term) {
        last = term;
    }
}

class ReportingProxy extends Proxy {
    private final Cluster cluster = new Cluster();

    void fail(long term) { // expect low liskov-principle
        cluster.report(term);
    }
}

class Evaluator {
    int arity;

    void start(Object[] parameters) {
        arity = parameters.length;
    }
}

class SumEvaluator extends Evaluator {
    void start(Object[] parameters) { // expect low liskov-principle [convention]
        assert parameters.length == 1;
    }
}

class MeanEvaluator extends Evaluator {
    void start(Object[] parameters) { // expect low liskov-principle
        assert parameters.length == 1;
    }
}

class LeastEvaluator extends Evaluator {
    void start(Object[] parameters) { // expect low liskov-principle
        assert parameters.length == 1;
    }
}

class MostEvaluator extends Evaluator {
    void start(Object[] parameters) { // expect low liskov-principle
        assert parameters.length == 1;
    }
}
