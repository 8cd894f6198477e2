package app;

import core.Lines;

/** Never returns a line. Only the other module and the jar that it uses show that {@code next} calls back. */
public class TrimmedLines extends Lines {
    public TrimmedLines(String text) {
        super(text);
    }

    @Override
    public String nextLine() {
        return next().trim();
    }
}
