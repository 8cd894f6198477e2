/** mutual-recursion: each of the two methods is written in terms of the other. */
class Journal {
    void record(String line) {
        System.out.println(line);
    }

    void recordError(String line) {
        record("error: " + line);
    }
}

class StrictJournal extends Journal {
    @Override
    void record(String line) {
        recordError(line);
    }
}
