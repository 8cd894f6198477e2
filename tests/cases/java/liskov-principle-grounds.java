class Shelf {
    /** @param label the label, or null for none */
    public String tag(String label) {
        return label == null ? "" : label;
    }

    public int rows(int height) {
        return height * 2;
    }

    public int emptyRows() {
        return rows(0);
    }

    public int columns(int width) {
        return width * 2;
    }

    public int depth(int size) {
        return size * 2;
    }

    public int gap(int count) {
        return count == 0 ? 0 : 100 / count;
    }

    public int weight(int count) {
        return count * 3;
    }

    public int paint(int colour) {
        return 1;
    }

    public int move(int distance) {
        return distance + 1;
    }

    public int load(int mass) throws IllegalArgumentException {
        return mass + 1;
    }

    public int clear(boolean really) {
        return really ? 1 : 0;
    }
}

class WallShelf extends Shelf {
    public String tag(String label) { // expect liskov-principle [documentation-allows-it]
        if (label == null) {
            throw new IllegalArgumentException();
        }
        return label;
    }

    public int rows(int height) { // expect liskov-principle [inherited-code-passes-it]: `Shelf.emptyRows`
        if (height <= 0) {
            throw new IllegalArgumentException();
        }
        return height;
    }

    public int columns(int width) { // expect liskov-principle [a-call-passes-it]: `Room.plan`
        if (width > 10) {
            throw new IllegalArgumentException();
        }
        return width;
    }

    public int depth(int size) { // expect liskov-principle [refused-on-purpose]
        if (size > 10) {
            throw new IllegalArgumentException();
        }
        return size;
    }

    public int gap(int count) { // expect liskov-principle [guard-dropped]
        return 50 / count;
    }

    public int weight(int count) { // expect liskov-principle [unused-value]
        return 60 / count;
    }

    public int paint(int colour) { // expect low liskov-principle [base-ignores-the-value]
        if (colour > 10) {
            throw new IllegalArgumentException();
        }
        return 1;
    }

    public int move(int distance) { // expect low liskov-principle [refuses-every-call]
        throw new UnsupportedOperationException();
    }

    public int load(int mass) { // expect low liskov-principle [base-declares-it]
        if (mass > 10) {
            throw new IllegalArgumentException();
        }
        return mass;
    }

    public int clear(boolean really) { // expect low liskov-principle [does-no-work]
        if (really) {
            throw new IllegalStateException();
        }
        return 0;
    }
}

class Room {
    static int plan() {
        Shelf shelf = new WallShelf();
        return shelf.columns(20);
    }
}

class Key {
    public boolean equals(Object other) { // expect liskov-principle [protocol-allows-it]
        if (other == null) {
            throw new IllegalArgumentException();
        }
        return other == this;
    }
}

class Window extends java.util.AbstractList<String> {
    private final int size;

    public Window(int size) {
        this.size = size;
    }

    public int size() {
        return size;
    }

    public String get(int index) {
        return "";
    }

    public java.util.ListIterator<String> listIterator(int index) { // expect liskov-principle [extreme-value]
        if (index < 0 || index >= size + 1) {
            throw new IndexOutOfBoundsException();
        }
        return null;
    }
}
