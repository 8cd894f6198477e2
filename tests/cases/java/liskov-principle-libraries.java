import static com.google.common.base.Preconditions.*;

import java.io.*;
import java.util.*;

class Blocks extends InputStream {
    public int read() {
        return 0;
    }

    public int read(byte[] buffer, int offset, int length) { // expect liskov-principle: length = 0
        checkArgument(length > 0, "empty read");
        return length;
    }
}

class Key {
    public boolean equals(Object other) { // expect liskov-principle: other = null
        checkNotNull(other);
        return other == this;
    }
}

class Account {
    private long balance;
    private String note;
    private final List<String> tags = new ArrayList<>();

    void deposit(long amount) {
        balance += amount;
    }

    void annotate(String note) {
        this.note = note;
    }

    void tagAll(Collection<String> more) {
        tags.addAll(more);
    }

    String greet(String name) {
        return "Hello " + name;
    }

    void setTimeout(int millis) {
        if (millis < 0) throw new IllegalArgumentException();
        balance = millis;
    }

    void close(boolean force) {
        if (force) balance = 0;
    }
}

class Savings extends Account {
    void deposit(long amount) { // expect liskov-principle
        if (amount < 10) throw new IllegalArgumentException();
        super.deposit(amount);
    }

    void annotate(String note) { // expect liskov-principle: note = null
        super.annotate(Objects.requireNonNull(note));
    }

    void tagAll(Collection<String> more) { // expect liskov-principle: more.length = 0
        checkArgument(!more.isEmpty());
        super.tagAll(more);
    }

    String greet(String name) { // expect liskov-principle
        if (name.isEmpty()) throw new IllegalArgumentException();
        return super.greet(name);
    }

    void setTimeout(int millis) { // expect liskov-principle: millis = 0
        super.setTimeout(1000 / millis);
    }

    void close(boolean force) { // expect liskov-principle: force = true
        if (force) throw new UnsupportedOperationException();
    }
}
