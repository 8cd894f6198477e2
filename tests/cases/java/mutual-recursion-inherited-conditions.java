import java.util.Map;
import org.elsewhere.Guard;
import org.elsewhere.Inject;
import org.elsewhere.Screen;

class Entry {
    final boolean exists = Guard.ask();
}

class Shape {
    @Inject private Map<String, String> view;
    protected Object layout;

    Shape() {
        Screen.attach(this);
    }

    Map<String, String> view() {
        return view == null ? view = makeView() : view;
    }

    Map<String, String> makeView() {
        return null;
    }

    void visit(Entry entry) {
        if (!entry.exists) missing(entry);
    }

    void missing(Entry entry) {}

    void close() {
        if (Guard.enter(this)) release();
    }

    void release() {}

    int size() {
        return layout != null ? 1 : leastSize();
    }

    int leastSize() {
        return 0;
    }

    void layOut(Object layout) {
        this.layout = Screen.fit(layout);
    }

    void draw() {
        Screen.check(Screen.current());
        ready();
        paint();
    }

    private void ready() {
        while (Screen.isBusy() && layout == null) {
            if (Screen.isGone()) throw new IllegalStateException();
        }
    }

    void paint() {}

    boolean same(Object other) {
        return other == this || paintedAlike(other);
    }

    boolean paintedAlike(Object other) {
        return false;
    }

    int weigh(Object other) {
        return other instanceof Shape ? compare((Shape) other) : 0;
    }

    int compare(Shape other) {
        return 0;
    }
}

class Circle extends Shape {
    Map<String, String> makeView() {
        return view(); // expect mutual-recursion [inherited-conditions]: this.view = null
    }

    void missing(Entry entry) {
        visit(entry); // expect mutual-recursion
    }

    // What is called to decide may be a guard against this very round.
    void release() {
        close(); // expect low mutual-recursion
    }

    void paint() {
        draw(); // expect mutual-recursion
    }

    boolean paintedAlike(Object other) {
        return same(other); // expect mutual-recursion
    }

    int compare(Shape other) {
        return other == null ? 0 : weigh(other); // expect mutual-recursion
    }
}

class Square extends Shape {
    // It may be what keeps the base from asking for the least size.
    Square() {
        Screen.decorate(this);
    }

    int leastSize() {
        return size(); // expect low mutual-recursion
    }

    boolean paintedAlike(Object other) {
        return same(this);
    }

    void missing(Entry entry) {
        visit(Guard.parent(entry)); // expect low mutual-recursion
    }
}

abstract class Value {
    abstract int kind();

    int toInt() {
        return (kind() == 1 ? this : new Whole()).toInt();
    }
}

class Whole extends Value {
    int kind() {
        return 1;
    }

    int toInt() {
        return 0;
    }
}

final class Interval extends Value {
    static final Interval DAY = new Interval(7);
    private final int kind;

    private Interval(int kind) {
        this.kind = kind;
    }

    int kind() {
        return kind;
    }
}

interface Route {
    Route parent();
}

interface Resolver {
    Object resolve(Route route);
}

class Registry implements Resolver {
    private final Map<Route, Object> known = new java.util.HashMap<>();

    public Object resolve(Route route) {
        Object found = known.get(route);
        return found != null ? found : resolve(route.parent()); // expect low mutual-recursion [walks-a-structure]
    }
}

class Types {
    static int hash(Object type) {
        return type instanceof org.elsewhere.Generic ? 1 : type.hashCode();
    }
}

class GenericType implements org.elsewhere.Generic {
    public int hashCode() {
        return Types.hash(this);
    }
}

class Mapping {
    int size() {
        throw new UnsupportedOperationException();
    }

    String first() {
        return "";
    }

    public String toString() {
        return size() + first();
    }
}

// The size fails before the round is complete.
class OpenMapping extends Mapping {
    String first() {
        throw new IllegalStateException(toString());
    }
}

class SizedMapping extends Mapping {
    int size() {
        return 1;
    }

    String first() {
        throw new IllegalStateException(toString()); // expect mutual-recursion
    }
}
