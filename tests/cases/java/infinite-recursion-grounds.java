class Label {
    private int width = 8;

    int width() {
        return width(); // expect infinite-recursion [never-returns]: Label.width -> Label.width
    }

    int checked(int size) {
        if (size < 0) {
            throw new IllegalArgumentException();
        }
        return checked(size); // expect infinite-recursion [never-returns]
    }
}

class Overloads {
    void put(String key) {
        put(key, 0); // expect infinite-recursion [never-returns]: Overloads.put(String) -> Overloads.put(String, int)
    }

    void put(String key, int rank) {
        put(key);
    }

    void add(int value) {
        add((long) value);
    }

    void add(long value) {}
}

class Chain {
    private final Chain next;

    Chain() {
        next = new Chain(); // expect infinite-recursion [never-returns]
    }
}

class Functions {
    public static int trim(int size, boolean strict) {
        if (strict) {
            return trim(size, strict); // expect infinite-recursion [no-way-back]: strict = true
        }
        return size;
    }

    public static int absolute(int value) {
        return value < 0 ? absolute(-value) : value; // expect infinite-recursion [only-by-overflow]
    }

    public static int factorial(int n) {
        return n <= 1 ? 1 : n * factorial(n - 1);
    }

    public static void retry(String name) {
        if (org.elsewhere.Locks.isBusy()) {
            retry(name); // expect low infinite-recursion [unproven-round]
        }
    }

    public static int swap(int first, int second) {
        return first > 0 ? swap(second, first) : 0; // expect infinite-recursion [particular-values]
    }
}

final class Template {
    private Template() {}

    int read() {
        return read(); // expect infinite-recursion [never-made]
    }
}

final class Single {
    static final Single INSTANCE = new Single();

    private Single() {}

    int read() {
        return read(); // expect infinite-recursion [never-returns]
    }
}

final class Lazy {
    private static class Holder {
        static Lazy instance = new Lazy();
    }

    private Lazy() {}

    int read() {
        return read(); // expect infinite-recursion [never-returns]
    }
}

enum Side {
    LEFT,
    RIGHT;

    private Side() {}

    int read() {
        return read(); // expect infinite-recursion [never-returns]
    }
}

class Lexer {
    private int traced() {
        return traced(); // expect infinite-recursion [never-called]
    }

    private int next() {
        return next(); // expect infinite-recursion [never-returns]
    }

    java.util.function.IntSupplier tokens() {
        return this::next;
    }

    public static int follow(int[] links, int at) {
        return links[at] == -1 ? at : follow(links, links[at]); // expect infinite-recursion [particular-values]
    }
}

class Node {
    int scope() {
        return ((Name) this).scope();
    }
}

class Name extends Node {
    int scope() {
        return 1;
    }
}
