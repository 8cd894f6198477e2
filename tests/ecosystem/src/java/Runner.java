import java.io.FilePermission;
import java.io.PrintStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.net.SocketPermission;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.Permission;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Calls each plant that `requests` lists, on an object that a real constructor made, and writes `verdicts`. */
@SuppressWarnings({"removal", "deprecation"})
public class Runner {
    static final int MOST_SECONDS = 10;
    static final int STACK_BYTES = 512 * 1024;
    static final int LEAST_TURNS = 20;
    static final int DEEPEST_SAMPLE = 2;
    /** Never zero, so that a zero divisor is the program's own. */
    static final int[] NUMBERS = {1, 2, 16, 7, 1000};
    /** Stands for a large value, which for a long is beyond the range of an int. */
    static final int LARGE = 1000;

    record Request(String kind, String type, String method, int line, int position, String value) {}

    public static void main(String[] unused) throws Exception {
        try (var files = Files.walk(Path.of("classes"))) {
            for (Path file : files.filter(path -> path.getFileName().toString().startsWith("Planted")).toList()) {
                makeConcrete(file);
            }
        }
        List<String> lines = Files.readAllLines(Path.of("requests"));
        PrintStream verdicts = new PrintStream("verdicts");
        System.setSecurityManager(new Confinement());
        for (String line : lines) {
            String[] parts = line.split("\t", -1);
            verdicts.println(inTime(new Request(parts[0], parts[1] + "." + parts[2], parts[3],
                    Integer.parseInt(parts[4]), Integer.parseInt(parts[5]), parts[6])));
            verdicts.flush();
        }
        Runtime.getRuntime().halt(0);
    }

    /** Real code is called with made-up arguments, so it may not write files, start programs or use the network. */
    static class Confinement extends SecurityManager {
        final Thread main = Thread.currentThread();

        @Override
        public void checkPermission(Permission permission) {
            boolean isRefused = permission instanceof SocketPermission
                    || permission instanceof FilePermission && !permission.getActions().matches("read|readlink")
                    || permission.getName().matches("exitVM.*|setSecurityManager|accessUnixDomainSocket");
            if (isRefused && Thread.currentThread() != main) {
                throw new SecurityException(permission.toString());
            }
        }
    }

    /** Clears a class file's abstract flag, which stands for a subclass whose missing methods all throw. */
    static void makeConcrete(Path file) throws Exception {
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(file)).position(8);
        for (int constants = bytes.getChar(); constants > 1; constants--) {
            int size = switch (bytes.get()) {
                case 1 -> bytes.getChar();
                case 5, 6 -> {
                    constants--;
                    yield 8;
                }
                case 7, 8, 16, 19, 20 -> 2;
                case 15 -> 3;
                default -> 4;
            };
            bytes.position(bytes.position() + size);
        }
        bytes.putChar(bytes.position(), (char) (bytes.getChar(bytes.position()) & ~Modifier.ABSTRACT));
        Files.write(file, bytes.array());
    }

    static String inTime(Request request) throws Exception {
        FutureTask<String> task = new FutureTask<>(() -> verdict(request));
        Thread thread = new Thread(null, task, "plant", STACK_BYTES);
        thread.start();
        try {
            return task.get(MOST_SECONDS, TimeUnit.SECONDS);
        } catch (TimeoutException late) {
            thread.stop();
            return "takes too long";
        }
    }

    static String verdict(Request request) {
        String verdict = "does not fail";
        for (int number : NUMBERS) {
            try {
                Class<?> type = Class.forName(request.type, true, ClassLoader.getSystemClassLoader());
                for (Method method : type.getDeclaredMethods()) {
                    if (method.getName().equals(request.method) && !method.isBridge() && fails(request, method, number)) {
                        return "confirmed";
                    }
                }
            } catch (Throwable other) {
                verdict = "stopped by " + (other.getCause() == null ? other : other.getCause()).getClass().getName();
            }
        }
        return verdict;
    }

    static boolean fails(Request request, Method method, int number) throws Throwable {
        Class<?> type = method.getDeclaringClass();
        Object[] arguments = samples(method, number, 0);
        if (request.kind.equals("Precondition")) {
            arguments[request.position] = value(method.getParameterTypes()[request.position], request.value);
            MethodType signature = MethodType.methodType(method.getReturnType(), method.getParameterTypes());
            MethodHandles.privateLookupIn(type, MethodHandles.lookup())
                    .findSpecial(type.getSuperclass(), request.method, signature, type)
                    .asFixedArity()
                    .bindTo(construct(type, type.getDeclaredConstructors(), number, 0))
                    .invokeWithArguments(arguments);
        }
        boolean isStatic = Modifier.isStatic(method.getModifiers());
        Object receiver = isStatic ? null : construct(type, type.getDeclaredConstructors(), number, 0);
        method.setAccessible(true);
        try {
            method.invoke(receiver, arguments);
            return false;
        } catch (InvocationTargetException thrown) {
            Throwable failure = thrown.getCause();
            StackTraceElement[] frames = failure.getStackTrace();
            boolean isPlanted = switch (request.kind) {
                case "Cycle" -> failure instanceof StackOverflowError && atLine(request, frames, frames.length) >= LEAST_TURNS;
                case "Precondition" -> atLine(request, frames, 2) > 0;
                default -> failure instanceof ArithmeticException && atLine(request, frames, 1) > 0;
            };
            if (isPlanted) {
                return true;
            }
            throw thrown;
        }
    }

    /** How many of the innermost frames are at the plant's line. */
    static long atLine(Request request, StackTraceElement[] frames, int innermost) {
        return Arrays.stream(frames).limit(innermost)
                .filter(frame -> frame.getClassName().equals(request.type) && frame.getLineNumber() == request.line)
                .count();
    }

    static Object construct(Class<?> type, Constructor<?>[] constructors, int number, int depth) throws Exception {
        Arrays.sort(constructors,
                Comparator.<Constructor<?>>comparingInt(Constructor::getParameterCount).thenComparing(Object::toString));
        Exception last = new InstantiationException(type.getName());
        for (Constructor<?> constructor : constructors) {
            try {
                constructor.trySetAccessible();
                return constructor.newInstance(samples(constructor, number, depth));
            } catch (ReflectiveOperationException refused) {
                last = refused;
            }
        }
        throw last;
    }

    static Object[] samples(Executable callee, int number, int depth) {
        return Arrays.stream(callee.getParameterTypes()).map(type -> sample(type, number, depth)).toArray();
    }

    /** Some value of the type, or null if none can be made. */
    static Object sample(Class<?> type, int number, int depth) {
        if (type == long.class && number == LARGE) {
            return 1L << 40;
        } else if (type.isPrimitive()) {
            return value(type, type == boolean.class ? String.valueOf(number == 1) : String.valueOf(number));
        } else if (type.isArray()) {
            Object array = Array.newInstance(type.getComponentType(), 2 * Math.min(number, 16));
            Object element = sample(type.getComponentType(), number, depth + 1);
            for (int index = 0; index < Array.getLength(array); index++) {
                Array.set(array, index, element);
            }
            return array;
        }
        for (Object known : List.of("a".repeat(number), number, (long) number, new ArrayList<>(List.of("a")),
                new HashSet<>(Set.of("a")), new HashMap<>(Map.of("a", "a")), String.class)) {
            if (type.isInstance(known)) {
                return known;
            }
        }
        try {
            if (depth > DEEPEST_SAMPLE) {
                return null;
            } else if (type.isEnum()) {
                return type.getEnumConstants()[0];
            } else if (type.isInterface()) {
                return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type},
                        (proxy, method, arguments) -> sample(method.getReturnType(), number, depth + 1));
            }
            return construct(type, type.getConstructors(), number, depth + 1);
        } catch (Exception | LinkageError refused) {
            return null;
        }
    }

    static Object value(Class<?> type, String text) {
        if (text.equals("empty")) {
            return type.isArray() ? Array.newInstance(type.getComponentType(), 0)
                    : type == String.class ? ""
                    : type == Map.class ? new HashMap<>()
                    : type == Set.class ? new HashSet<>()
                    : new ArrayList<>();
        }
        return switch (type.getName()) {
            case "void" -> null;
            case "boolean" -> Boolean.valueOf(text);
            case "char" -> Character.valueOf((char) Integer.parseInt(text));
            case "byte" -> Byte.valueOf((byte) Integer.parseInt(text));
            case "short" -> Short.valueOf(text);
            case "int" -> Integer.valueOf(text);
            case "long" -> Long.valueOf(text);
            case "float" -> Float.valueOf(text);
            case "double" -> Double.valueOf(text);
            default -> text.equals("null") ? null : text;
        };
    }
}
