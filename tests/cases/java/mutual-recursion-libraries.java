import java.io.*;
import java.util.*;

class Counted extends AbstractList<String> {
    public String get(int index) {
        return "";
    }

    public int size() {
        return isEmpty() ? 0 : 1; // expect mutual-recursion: AbstractCollection.isEmpty
    }
}

class Copied extends AbstractCollection<String> {
    public Iterator<String> iterator() {
        return Collections.emptyIterator();
    }

    public int size() {
        return toArray().length; // expect mutual-recursion
    }
}

class Entries extends AbstractMap<String, String> {
    public Set<Entry<String, String>> entrySet() {
        Set<Entry<String, String>> entries = new HashSet<>(size()); // expect mutual-recursion
        return entries;
    }
}

class Appending extends AbstractList<String> {
    public String get(int index) {
        return "";
    }

    public int size() {
        return 0;
    }

    public void add(int index, String item) {
        add(item); // expect mutual-recursion
    }
}

class Shouting extends Writer {
    public void write(char[] text, int offset, int length) throws IOException {
        write(new String(text, offset, length).toUpperCase()); // expect mutual-recursion
    }

    public void flush() {}

    public void close() {}
}

class Closing extends FilterOutputStream {
    Closing(OutputStream out) {
        super(out);
    }

    public void flush() throws IOException {
        close();
    }
}

class Coded extends RuntimeException {
    public String getMessage() {
        return String.format("code %s", getLocalizedMessage()); // expect mutual-recursion
    }
}

class Described {
    public String toString() {
        return describe();
    }

    String describe() {
        return "thing";
    }
}

class Formatted extends Described {
    String describe() {
        return String.format("<%s>", this); // expect mutual-recursion
    }
}

class Built extends Described {
    String describe() {
        return new StringBuilder().append(this).toString(); // expect mutual-recursion
    }
}

final class Texts {
    static String quote(Described thing) {
        return "'" + thing.toString() + "'";
    }
}

class Quoted extends Described {
    String describe() {
        return Texts.quote(this); // expect mutual-recursion: Texts.quote
    }
}

class Wrapping extends Described {
    private final Described inner = new Described();

    String describe() {
        return inner.toString();
    }
}

abstract class Ranked implements Comparable<Ranked> {
    public boolean equals(Object other) {
        return other instanceof Ranked ranked && compareTo(ranked) == 0;
    }
}

class Card extends Ranked {
    public int compareTo(Ranked other) {
        return equals(other) ? 0 : 1; // expect mutual-recursion
    }
}

class Settings {
    String get(String key) {
        return get(key, null);
    }

    String get(String key, String fallback) {
        return fallback;
    }
}

class Layered extends Settings {
    private final Map<String, String> own = new HashMap<>();

    String get(String key, String fallback) {
        String value = own.get(key);
        return value != null ? value : get(key); // expect mutual-recursion
    }
}

class Panel {
    private boolean visible;

    void setVisible(boolean visible) {
        if (this.visible != visible) {
            this.visible = visible;
            changed();
        }
    }

    void changed() {}

    void resize(int width) {
        layout();
    }

    void layout() {}
}

class Sticky extends Panel {
    void changed() {
        setVisible(true);
    }
}

class Logged extends Panel {
    void layout() {
        if (org.elsewhere.Log.isOn()) {
            org.elsewhere.Log.debug("layout", this);
        }
        synchronized (this) {
            resize(10); // expect mutual-recursion
        }
    }
}
