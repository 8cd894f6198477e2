package core;

import java.io.StringReader;
import org.apache.commons.io.LineIterator;

/** The lines of a text. */
public class Lines extends LineIterator {
    public Lines(String text) {
        super(new StringReader(text));
    }
}
