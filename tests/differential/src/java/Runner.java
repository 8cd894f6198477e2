package runner;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Makes the calls that a file lists, and prints how each one ends. */
public final class Runner {
    private static final int MOST_CALLS = 200_000;
    private static final int LONGEST_PERIOD = 200;
    private static final long STACK_BYTES = 256 << 10;
    private static final long[] SEEN = new long[MOST_CALLS];
    private static int calls;

    private Runner() {
    }

    /** Records a call by its method, arguments and fields. The array overflows if there are too many. */
    public static void enter(long method, long x, long y, long f0, long f1) {
        long odd = 0x9E3779B97F4A7C15L;
        SEEN[calls] = (((method * odd + x) * odd + y) * odd + f0) * odd + f1;
        calls++;
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        List<String> lines = Files.readAllLines(Path.of(arguments[0]));
        StringBuilder outcomes = new StringBuilder();
        Runnable all = () -> lines.forEach(line -> outcomes.append(run(line.split(" "))).append('\n'));
        Thread thread = new Thread(null, all, "calls", STACK_BYTES);
        thread.start();
        thread.join();
        System.out.print(outcomes);
    }

    private static String run(String[] words) {
        try {
            Object receiver = make(words[0], words[1]);
            Object state = make(words[0], words[2]);
            for (Field field : Class.forName(words[0] + ".C0").getDeclaredFields()) {
                if (!field.isSynthetic()) {
                    field.setAccessible(true);
                    field.set(receiver, field.get(state));
                }
            }
            Object[] values = Arrays.stream(words).skip(4).map(Integer::valueOf).toArray();
            Class<?>[] types = new Class<?>[values.length];
            Arrays.fill(types, int.class);
            Method method = receiver.getClass().getMethod(words[3], types);
            method.setAccessible(true);
            calls = 0;
            method.invoke(receiver, values);
            return "returns";
        } catch (InvocationTargetException failure) {
            return describe(failure.getCause());
        } catch (ReflectiveOperationException broken) {
            throw new IllegalStateException(String.join(" ", words), broken);
        }
    }

    private static Object make(String program, String name) throws ReflectiveOperationException {
        Constructor<?> constructor = Class.forName(program + "." + name).getDeclaredConstructor();
        constructor.setAccessible(true);
        return constructor.newInstance();
    }

    private static String describe(Throwable failure) {
        if (failure instanceof StackOverflowError) {
            return repeats() ? "overflows repeating" : "overflows";
        }
        if (failure instanceof ArrayIndexOutOfBoundsException) {
            return "undecided";
        }
        String kind = failure instanceof ArithmeticException ? "divides " : "rejects ";
        return kind + failure.getStackTrace()[0].getLineNumber();
    }

    private static boolean repeats() {
        int start = calls - 2 * LONGEST_PERIOD;
        for (int period = 1; period <= LONGEST_PERIOD && period <= start; period++) {
            if (Arrays.equals(SEEN, start, calls, SEEN, start - period, calls - period)) {
                return true;
            }
        }
        return false;
    }
}
