import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Runs the tests of a class, and writes the record that reproduce/trial.rs reads. */
public final class PolystatHarness {
    private PolystatHarness() {
    }

    public static void main(String[] arguments) throws Exception {
        List<String> record = new ArrayList<>();
        try {
            run(Class.forName(arguments[0]));
        } catch (InvocationTargetException failure) {
            describe(failure.getCause(), record);
        } catch (LinkageError failure) {
            describe(failure, record);
        }
        Files.write(Paths.get(arguments[1]), record);
        System.out.flush();
        // A thread that the code has started must not keep the process alive.
        Runtime.getRuntime().halt(0);
    }

    private static void run(Class<?> tests) throws ReflectiveOperationException {
        Constructor<?> constructor = tests.getDeclaredConstructor();
        constructor.setAccessible(true);
        for (Method method : tests.getDeclaredMethods()) {
            if (method.isAnnotationPresent(Test.class)) {
                method.setAccessible(true);
                method.invoke(constructor.newInstance());
            }
        }
    }

    private static void describe(Throwable failure, List<String> record) {
        List<String> classes = new ArrayList<>();
        for (Class<?> kind = failure.getClass(); kind != null; kind = kind.getSuperclass()) {
            classes.add(kind.getSimpleName());
        }
        record.add(String.join(" ", classes));
        record.add(failure.getMessage() == null ? "" : failure.getMessage().replaceAll("[\\s\\p{Cs}]+", " "));
        for (StackTraceElement frame : failure.getStackTrace()) {
            String name = frame.getClassName();
            String folder = name.substring(0, name.lastIndexOf('.') + 1).replace('.', '/');
            record.add(frame.getLineNumber() + " " + folder + frame.getFileName());
        }
    }
}
