import java.util.*;

class Store {
    int put(String key, int weight) {
        if (weight < 0) {
            throw new IllegalArgumentException();
        }
        return weight;
    }

    int putLight(String key, int weight) {
        return put(key, weight / 2);
    }

    int putOne(String key) {
        return put("one", 1);
    }
}

class Stricter extends Store {
    int put(String key, int weight) { // expect liskov-principle: weight = 0, which `Store.put` accepts; this also breaks the inherited `Store.putLight`
        if (weight <= 0) {
            throw new IllegalArgumentException();
        }
        return weight;
    }
}

class StricterChild extends Stricter {}

class Same extends Store {
    int put(String key, int weight) {
        assert !(weight < 0);
        return super.put(key, weight);
    }
}

class Shifted extends Store {
    int put(String key, int weight) { // expect liskov-principle: weight = 0
        return super.put(key, weight - 1);
    }
}

class NoNull extends Store {
    int put(String key, int weight) { // expect low liskov-principle: key = null
        Objects.requireNonNull(key);
        return 0;
    }
}

class NoEmpty extends Store {
    int put(String key, int weight) { // expect low liskov-principle: key.length = 0
        if (key != null && key.isEmpty()) {
            throw new IllegalStateException();
        }
        return 0;
    }
}

class Closable extends Store {
    private boolean closed;

    void close() {
        closed = true;
    }

    int put(String key, int weight) {
        if (closed) {
            throw new IllegalStateException();
        }
        return 0;
    }
}

class Bounded extends Store {
    private int limit = 10;

    int put(String key, int weight) { // expect liskov-principle: weight = 11
        if (weight > limit) {
            throw new IllegalStateException();
        }
        return 0;
    }
}

class ReadOnly extends Store {
    int put(String key, int weight) { // expect low liskov-principle: on every call
        throw new UnsupportedOperationException();
    }
}

class Recovering extends Store {
    int put(String key, int weight) {
        try {
            return 100 / weight;
        } catch (ArithmeticException e) {
            return 0;
        }
    }
}

class Measures {
    int length(String text) {
        return text.length();
    }

    /** @throws IllegalArgumentException if a subclass cannot take the width */
    int resize(int width) {
        return width;
    }

    void hook(int code) {}

    int forward(int code) {
        return org.elsewhere.Device.send(code);
    }
}

class Careful extends Measures {
    int length(String text) {
        Objects.requireNonNull(text);
        return 0;
    }

    int resize(int width) { // expect low liskov-principle
        if (width > 80) {
            throw new IllegalArgumentException();
        }
        return width;
    }

    void hook(int code) {
        assert code > 0;
    }

    int forward(int code) { // expect low liskov-principle
        assert code > 0;
        return 0;
    }
}

enum Side {
    LEFT,
    RIGHT
}

class Turner {
    int turn(Side side) {
        return side == Side.LEFT ? -1 : 1;
    }
}

class Exhaustive extends Turner {
    int turn(Side side) {
        switch (side) {
            case LEFT:
                return -2;
            case RIGHT:
                return 2;
            default:
                throw new AssertionError();
        }
    }
}

class OneWay extends Turner {
    int turn(Side side) { // expect liskov-principle: side = RIGHT
        switch (side) {
            case LEFT:
                return -2;
            default:
                throw new AssertionError();
        }
    }
}
