class Log {
    void write(String line, boolean urgent) {}

    void alert(String line) {
        write(line, true);
    }
}

class LoudLog extends Log {
    void write(String line, boolean urgent) {
        if (urgent) {
            alert(line); // expect mutual-recursion [override-with-no-way-back]
        }
    }
}

class Handle {
    private final org.elsewhere.Channel channel = new org.elsewhere.Channel();

    public String name() {
        if (channel.isClosed()) {
            throw new IllegalStateException("closed: " + this);
        }
        return "handle";
    }

    public String toString() {
        return name(); // expect mutual-recursion [through-an-error-message]
    }
}
