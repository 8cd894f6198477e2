class Node {
    Object payload;

    Node(Object payload) {
        this.payload = payload;
    }
}

class Relay {
    private Relay next;

    Relay(Relay next) {
        this.next = next;
    }

    void send(int code) {
        if (next != null) {
            org.elsewhere.Wire.send(next, code);
        }
    }

    int ignores(int axis) {
        return 1;
    }

    int column(int index) {
        return index + 1;
    }

    int at(int index) {
        return index * 2;
    }

    int visit(Node node) {
        return node == null || node.payload == null ? 0 : 1;
    }

    int typed(Object value) {
        return 1;
    }

    protected int hook(int count) {
        return count + 1;
    }

    protected int reachedHook(int count) {
        return count + 1;
    }

    public int run(int count) {
        return hook(1) + reachedHook(count);
    }
}

class Checked extends Relay {
    Checked() {
        super(null);
    }

    void send(int code) { // expect low liskov-principle
        if (code == 0) throw new IllegalArgumentException();
    }

    int ignores(int axis) { // expect low liskov-principle
        if (axis > 1) throw new IllegalArgumentException();
        return 0;
    }

    int column(int index) { // expect low liskov-principle
        switch (index) {
            case 0:
                return 5;
            case 1:
                return 7;
            default:
                throw new IllegalStateException();
        }
    }

    int at(int index) { // expect low liskov-principle
        if (index < 0) throw new ArrayIndexOutOfBoundsException();
        return 0;
    }

    int visit(Node node) { // expect low liskov-principle
        assert node == null || node.payload != null;
        return 0;
    }

    int typed(Object value) { // expect low liskov-principle
        if (!(value instanceof Node)) throw new IllegalArgumentException();
        return 0;
    }

    protected int hook(int count) { // expect low liskov-principle [unreached-hook]
        assert count > 0;
        return 0;
    }

    protected int reachedHook(int count) { // expect liskov-principle: breaks the inherited `Relay.run`
        assert count > 0;
        return 0;
    }
}

abstract class Template {
    int sum;

    int solve(int[] data) {
        for (int item : data) {
            sum += item;
        }
        return finish();
    }

    abstract int finish();
}

class Solver extends Template {
    int solve(int[] data) { // expect low liskov-principle
        if (data.length == 0) throw new IllegalArgumentException();
        return 1;
    }

    int finish() {
        return 0;
    }
}

class Printer {
    private Printer spare;

    int print(String text) {
        return org.elsewhere.Device.send(text);
    }

    int feed(int lines) {
        return spare == null ? 0 : spare.feed(lines);
    }

    protected int unusedHook(int count) {
        return count + 1;
    }
}

public class LabelPrinter extends Printer {
    int print(String text) { // expect liskov-principle: text.length = 9
        if (text.length() > 8) throw new IllegalArgumentException();
        return super.print(text);
    }

    int feed(int lines) { // expect low liskov-principle
        if (lines > 8) throw new IllegalArgumentException();
        return super.feed(lines);
    }

    protected int unusedHook(int count) { // expect liskov-principle
        assert count > 0;
        return 0;
    }
}
