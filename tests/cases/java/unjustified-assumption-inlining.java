class Gate {
    int check(int age) {
        assert age >= 18;
        return age;
    }

    int first(int age) {
        return check(age);
    }

    int second(int age) {
        return first(age);
    }

    int third(int age) {
        return second(age);
    }

    int guarded(int age) {
        return age >= 18 ? check(age) : 0;
    }
}

class OpenGate extends Gate {
    int check(int age) { // expect unjustified-assumption [after-a-refactoring]: the inherited `Gate.first` and `Gate.third` would fail
        return age;
    }
}

class OpenGateChild extends OpenGate {}

class EqualGate extends Gate {
    int check(int age) {
        assert age > 17;
        return 0;
    }
}

class Scale {
    int unit() {
        return 0;
    }

    int units(int size) {
        return size / unit(); // expect division-by-zero
    }

    int unsupported(int size) {
        throw new UnsupportedOperationException();
    }

    int viaStub(int size) {
        return unsupported(size);
    }
}

class Metric extends Scale {
    int unit() { // expect unjustified-assumption: `Scale.units`
        return 10;
    }

    int unsupported(int size) {
        return size;
    }
}

class Source {
    private boolean shut;

    void shut() {
        shut = true;
    }

    int next() {
        if (shut) throw new IllegalStateException();
        return 1;
    }

    int twice() {
        return next() + next();
    }

    int named() {
        String reason = "subclasses say";
        throw new UnsupportedOperationException(reason);
    }

    int viaNamed() {
        return named();
    }
}

class Filtered extends Source {
    private boolean closed;

    void shut() {
        super.shut();
        closed = true;
    }

    int next() { // expect low unjustified-assumption [unproven-assumption]
        if (closed) throw new IllegalStateException();
        return 2;
    }

    int named() {
        return 1;
    }
}
