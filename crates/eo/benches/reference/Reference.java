import java.io.ByteArrayOutputStream;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.lang.reflect.InvocationTargetException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.cactoos.Input;
import org.cactoos.Output;
import org.cactoos.io.InputOf;
import org.cactoos.io.OutputTo;

/**
 * Runs the EO project's parser: {@code Reference classic|modern FOLDER}. For line N of FOLDER/files it writes
 * FOLDER/N.xmir or FOLDER/N.refused. It prints the nanoseconds that its own thread spent parsing, which leaves
 * out the start of the JVM, its compiler and its collector.
 */
final class Reference {
    private Reference() {
    }

    public static void main(final String[] args) throws Exception {
        final Path folder = Path.of(args[1]);
        final List<String> files = Files.readAllLines(folder.resolve("files"));
        final ThreadMXBean clock = ManagementFactory.getThreadMXBean();
        long spent = 0;
        for (int index = 0; index < files.size(); index++) {
            final String source = Files.readString(Path.of(files.get(index)));
            final long start = clock.getCurrentThreadCpuTime();
            String extension = ".xmir";
            String text;
            try {
                text = "classic".equals(args[0]) ? classic(source) : modern(source);
            } catch (final InvocationTargetException refusal) {
                extension = ".refused";
                text = refusal.getCause().toString();
            }
            spent += clock.getCurrentThreadCpuTime() - start;
            Files.writeString(folder.resolve(index + extension), text);
        }
        System.out.println(spent);
    }

    // The two releases have different classes, so each is reached by reflection.
    private static String classic(final String source) throws ReflectiveOperationException {
        final ByteArrayOutputStream out = new ByteArrayOutputStream();
        final Class<?> syntax = Class.forName("org.eolang.parser.Syntax");
        final Object parser = syntax.getConstructor(String.class, Input.class, Output.class)
            .newInstance("file", new InputOf(source), new OutputTo(out));
        syntax.getMethod("parse").invoke(parser);
        return out.toString(StandardCharsets.UTF_8);
    }

    private static String modern(final String source) throws ReflectiveOperationException {
        final Class<?> syntax = Class.forName("org.eolang.parser.EoSyntax");
        return syntax.getMethod("parsed").invoke(syntax.getConstructor(String.class).newInstance(source)).toString();
    }
}
