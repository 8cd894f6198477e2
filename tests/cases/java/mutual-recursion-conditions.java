import java.io.*;
import java.util.*;

class Steps {
    int total(int n) {
        return step(n);
    }

    int step(int n) {
        return n;
    }
}

class Shrinking extends Steps {
    int step(int n) {
        return n <= 0 ? 0 : total(n - 1);
    }
}

class Stuck extends Steps {
    int step(int n) {
        return n <= 0 ? 0 : total(n); // expect mutual-recursion: n = 1
    }
}

class StuckChild extends Stuck {}

class Halving extends Steps {
    int step(int n) {
        return n < 0 ? 0 : total(n / 2); // expect mutual-recursion: n = 0
    }
}

class Normalizing extends Steps {
    int step(int n) {
        return n < 0 ? total(0) : n;
    }
}

class Flagged extends Steps {
    private boolean busy;

    int step(int n) {
        if (busy) {
            return 0;
        }
        busy = true;
        try {
            return total(n);
        } finally {
            busy = false;
        }
    }
}

class FlaggedTooLate extends Steps {
    private boolean done;

    int step(int n) {
        if (!done) {
            total(n); // expect mutual-recursion
            done = true;
        }
        return n;
    }
}

class Lazy extends Steps {
    private Object cache;

    int step(int n) {
        if (cache == null) {
            cache = new Object();
            return total(n);
        }
        return n;
    }
}

class Draining extends Steps {
    private final Deque<String> queue = new ArrayDeque<>();

    void add(String job) {
        queue.add(job);
    }

    int step(int n) {
        if (queue.isEmpty()) {
            return n;
        }
        queue.poll();
        return total(n);
    }
}

class Retrying extends Steps {
    int step(int n) {
        try {
            return org.elsewhere.Remote.call(n);
        } catch (RuntimeException e) {
            return total(n);
        }
    }
}

class Asking extends Steps {
    int step(int n) {
        return org.elsewhere.Remote.again() ? total(n) : n; // expect low mutual-recursion
    }
}

class Walker {
    static class Link {
        Link next;

        Link(Link next) {
            this.next = next;
        }
    }

    void walk(Link link) {
        visit(link);
    }

    void visit(Link link) {}
}

class DeepWalker extends Walker {
    void visit(Link link) {
        if (link != null) {
            walk(link.next);
        }
    }
}

class Switchable {
    boolean legacy() {
        return false;
    }

    void draw() {
        if (legacy()) {
            paint(); // expect mutual-recursion: in `Legacy`
        }
    }

    void paint() {
        draw();
    }
}

class Legacy extends Switchable {
    boolean legacy() {
        return true;
    }
}

class Printed {
    public String toString() {
        return "Printed " + this; // expect mutual-recursion
    }
}

class Hashed {
    public int hashCode() {
        return toString().length(); // expect mutual-recursion: Object.toString
    }
}

class Failure extends Exception {
    public String getMessage() {
        return toString(); // expect mutual-recursion: getLocalizedMessage
    }
}

class OneByOne extends OutputStream {
    public void write(int b) throws IOException {
        write(new byte[] {(byte) b}); // expect mutual-recursion
    }
}

class InBulk extends OutputStream {
    public void write(int b) throws IOException {
        write(new byte[] {(byte) b});
    }

    public void write(byte[] bytes, int offset, int length) {}
}

class Pulling extends InputStream {
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0]; // expect mutual-recursion
    }
}

interface Sized {
    default int size() {
        return isEmpty() ? 0 : 1;
    }

    boolean isEmpty();
}

interface Emptiable extends Sized {
    default boolean isEmpty() {
        return size() == 0; // expect mutual-recursion: in `Both`
    }
}

class Both implements Emptiable {}

abstract class EitherOne {
    int one() {
        return other(); // expect mutual-recursion: in `ChoosesNeither`
    }

    int other() {
        return one();
    }
}

class Chooses extends EitherOne {
    int one() {
        return 1;
    }
}

class Region {
    private Object centre;

    void setCentre(Object centre) {
        this.centre = centre;
    }

    int size() {
        if (centre == null) {
            measure();
        }
        return 1;
    }

    void measure() {}
}

class Solid extends Region {
    class Survey {
        Survey() {
            setCentre(new Object());
        }
    }

    void measure() {
        new Survey();
        size();
    }
}

class ForgotSuper extends Steps {
    int step(int n) {
        return step(n) + 1; // expect mutual-recursion: ForgotSuper.step -> ForgotSuper.step
    }
}

class AllItsOwn extends Steps {
    int total(int n) {
        return step(n); // expect infinite-recursion
    }

    int step(int n) {
        return total(n);
    }
}

class ChoosesNeither extends EitherOne {}

abstract class Powers {
    int power(int exponent) {
        return exponent == 1 ? 1 : power(exponent / 2); // expect low infinite-recursion [hidden-precondition]
    }
}

class Squares extends Powers {}

class CheckedFirst extends Steps {
    int step(int n) {
        if (org.elsewhere.Remote.isDown()) {
            throw new IllegalStateException();
        }
        return total(n); // expect mutual-recursion
    }
}

class EitherWay extends Steps {
    int step(int n) {
        if (org.elsewhere.Remote.isNear()) {
            return total(n) + 1; // expect mutual-recursion
        } else {
            return total(n) + 2;
        }
    }
}
