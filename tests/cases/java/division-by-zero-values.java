import java.util.*;

class Arithmetic {
    public int wrapsToZero() {
        int half = 1 << 16;
        return 7 / (half * half); // expect division-by-zero
    }

    public long wideEnough() {
        long half = 1 << 16;
        return 7 / (half * half);
    }

    public int narrowed() {
        int size = 256;
        return 7 / (byte) size; // expect division-by-zero
    }

    public double floating(int total) {
        int count = 0;
        return (double) total / count;
    }

    public int truncated(int items, int index) {
        int perStep = items / 10;
        return index % perStep; // expect division-by-zero: items = 1
    }

    public int clamped(int items, int index) {
        return index % Math.max(1, items / 10);
    }

    public int onlyFromOutside(int parts) {
        return 100 / parts; // expect low division-by-zero: parts = 0
    }

    public int testedTooLate(int parts) {
        if (parts == 0) {
            System.out.println("none");
        }
        return 100 / parts; // expect division-by-zero: parts = 0
    }

    public int shortCircuit(boolean big) {
        int parts = big ? 4 : 0;
        return parts != 0 && 100 / parts > 2 ? 1 : 0;
    }

    public int correlated(boolean big) {
        int parts = 0;
        if (big) {
            parts = 4;
        }
        return big ? 100 / parts : 0;
    }

    public int fallsThrough(int kind) {
        int parts = 5;
        switch (kind) {
            case 1:
                parts = 0;
            case 2:
                parts++;
                break;
            case 3:
                parts = 0;
        }
        return 100 / parts; // expect division-by-zero: kind = 3
    }

    public int random(Random random) {
        return 100 / random.nextInt(6); // expect division-by-zero
    }

    public int randomAboveZero(Random random) {
        return 100 / (random.nextInt(6) + 1);
    }
}

class Loops {
    public int noTurn(List<String> words) {
        int count = 0;
        for (String word : words) {
            count++;
        }
        return 100 / count; // expect division-by-zero: words.length = 0
    }

    public int atLeastOneTurn(int limit) {
        int count = 0;
        do {
            count++;
        } while (count < limit);
        return 100 / count;
    }

    public int constantTurns() {
        int count = 0;
        for (int i = 0; i < 1000; i++) {
            count++;
        }
        return 100 / count;
    }

    public int firstTurn(int limit) {
        int sum = 0;
        for (int i = 0; i < limit; i++) {
            sum += limit % i; // expect division-by-zero
        }
        return sum;
    }

    public int afterALongLoop(int[] data) {
        int parts = 0;
        for (int i = 0; i < 1000; i++) {
            System.out.println(i);
        }
        return 100 / parts; // expect division-by-zero
    }

    public int filledByLambda(List<String> words) {
        List<String> copy = new ArrayList<>();
        words.forEach(word -> copy.add(word));
        return 100 / copy.size();
    }
}

class Exceptions {
    public int caught() {
        try {
            return divide(1, 0);
        } catch (RuntimeException e) {
            return 0;
        }
    }

    private int divide(int a, int b) {
        return a / b;
    }

    public int zeroFromHandler(String text) {
        int parts;
        try {
            parts = Integer.parseInt(text);
        } catch (NumberFormatException e) {
            parts = 0;
        }
        return 100 / parts; // expect division-by-zero
    }

    public int setInFinally() {
        int parts = 0;
        try {
            System.out.println();
        } finally {
            parts = 2;
        }
        return 100 / parts;
    }
}

class Unknowns {
    public int checkedByALibrary(boolean big) {
        int parts = big ? 4 : 0;
        org.elsewhere.Validate.isTrue(parts > 0);
        return 100 / parts;
    }

    public int checkedByValue(boolean big) {
        int parts = big ? 4 : 0;
        org.elsewhere.Validate.positive(parts);
        return 100 / parts;
    }

    public int filledByALibrary() {
        List<String> words = new ArrayList<>();
        org.elsewhere.Loader.fill(words);
        return 100 / words.size();
    }

    public int fromALibrary() {
        return 100 / org.elsewhere.Loader.count();
    }
}
