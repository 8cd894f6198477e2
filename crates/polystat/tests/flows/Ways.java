// Each `// expect` marks a sink that text gets to. Every other sink is its safe twin.
package shop;

import static java.lang.String.format;

import java.io.*;
import java.nio.file.*;
import java.sql.*;
import java.util.*;
import javax.servlet.http.*;

public class Ways extends HttpServlet {
    private static final Set<String> COLUMNS = Set.of("name", "price");
    private static final boolean DEBUG = false;
    private static String lastOrder;
    private Statement statement;
    private String filter;

    void locals(HttpServletRequest request) throws Exception {
        String name = request.getParameter("name");
        statement.executeQuery("SELECT " + name.trim().toLowerCase()); // expect
        name = "fixed";
        statement.executeQuery("SELECT " + name);
    }

    void formatting(HttpServletRequest request) throws Exception {
        String name = request.getHeader("name");
        statement.execute(format("SELECT %s", name)); // expect
        statement.execute("SELECT %s".formatted(name)); // expect
        statement.execute(format("SELECT %d", name.length()));
    }

    void builders(HttpServletRequest request) throws Exception {
        StringBuilder query = new StringBuilder("SELECT "), other = new StringBuilder();
        query.append("a = ").append(request.getParameter("a"));
        other.append("SELECT 1");
        statement.execute(query.toString()); // expect
        statement.execute(other.toString());
    }

    void collections(HttpServletRequest request) throws Exception {
        List<String> parts = new ArrayList<>();
        parts.add(request.getParameter("a"));
        for (String part : parts) {
            statement.execute(part); // expect
        }
        statement.execute(String.join(",", parts)); // expect
        statement.execute("SELECT " + parts.size());
        Map<String, String> byKey = new HashMap<>();
        byKey.put("given", request.getParameter("b"));
        byKey.put("own", "SELECT 1");
        statement.execute(byKey.get("given")); // expect
        statement.execute(byKey.get("own"));
        statement.execute(request.getParameterValues("c")[0]); // expect
    }

    void lambdas(HttpServletRequest request) {
        Arrays.asList(request.getParameterValues("a")).forEach(name -> run(name));
        List.of("a").forEach(name -> runFixed(name));
    }

    private void run(String query) {
        try {
            statement.execute(query); // expect
        } catch (SQLException ignored) {
            return;
        }
    }

    private void runFixed(String query) {
        try {
            statement.execute(query);
        } catch (SQLException ignored) {
            return;
        }
    }

    private static String first(String first, String second) {
        return first;
    }

    void helpers(HttpServletRequest request) throws Exception {
        String name = request.getParameter("name");
        statement.execute(first(name, "fixed")); // expect
        statement.execute(first("fixed", name));
    }

    static class Box {
        String given;
        String own = "SELECT 1";

        Box(String given) {
            this.given = given;
        }

        String given() {
            return given;
        }
    }

    void objects(HttpServletRequest request) throws Exception {
        Box filled = new Box(request.getParameter("a")), fixed = new Box("SELECT 1");
        statement.execute(filled.given()); // expect
        statement.execute(filled.own);
        statement.execute(fixed.given());
    }

    public void remember(HttpServletRequest request) {
        filter = request.getParameter("filter");
        lastOrder = request.getParameter("order");
    }

    public void later() throws Exception {
        statement.execute(filter); // expect
        statement.execute(lastOrder); // expect
    }

    void constants(HttpServletRequest request) throws Exception {
        String name = request.getParameter("name");
        int limit = 86;
        statement.execute(7 * 42 - limit > 200 ? "fixed" : name);
        statement.execute(7 * 42 - limit > 300 ? "fixed" : name); // expect
        if (DEBUG) {
            statement.execute(name);
        }
    }

    void numbers(HttpServletRequest request) throws Exception {
        statement.execute("SELECT " + Integer.parseInt(request.getParameter("id")));
        statement.execute("SELECT " + Long.valueOf(request.getParameter("id")));
    }

    private static boolean isKnown(String column) {
        return COLUMNS.contains(column);
    }

    private static void require(String column) {
        if (!column.matches("[a-z]+")) {
            throw new IllegalArgumentException();
        }
    }

    void tests(HttpServletRequest request) throws Exception {
        String column = request.getParameter("column");
        if (isKnown(column) || "id".equals(column)) {
            statement.execute("ORDER BY " + column);
        } else {
            statement.execute("ORDER BY " + column); // expect
        }
        switch (column) {
            case "name", "price" -> statement.execute("ORDER BY " + column);
            default -> statement.execute("ORDER BY " + column); // expect
        }
        if (column != null && column.contains("a")) {
            statement.execute("ORDER BY " + column); // expect
        }
        require(column);
        statement.execute("ORDER BY " + column);
    }

    void sanitizersOfAnotherKind(HttpServletRequest request, HttpServletResponse response) throws Exception {
        String escaped = org.owasp.encoder.Encode.forHtml(request.getParameter("a"));
        PrintWriter page = response.getWriter();
        page.println(escaped);
        page.println(request.getParameter("a")); // expect
        statement.execute(escaped); // expect
    }

    void commands(HttpServletRequest request) throws Exception {
        new ProcessBuilder("ls", request.getParameter("a")).start();
        Runtime.getRuntime().exec(new String[] {"ls", request.getParameter("a")});
        new ProcessBuilder(request.getParameter("a"), "now").start(); // expect
    }

    void shell(HttpServletRequest request) throws Exception {
        new ProcessBuilder("sh", "-c", "ls " + request.getParameter("a")).start(); // expect
    }

    void paths(HttpServletRequest request) throws Exception {
        Path path = Paths.get("/data").resolve(request.getParameter("a")).normalize();
        Files.readAllBytes(path); // expect
        if (!path.startsWith("/data")) {
            return;
        }
        Files.readAllBytes(path);
    }

    static class Watch {
        String label;
        String query = "SELECT 1";

        void start(String label) {
            this.label = label;
        }
    }

    private static Watch watch = new Watch();
    private static List<String> queue = new ArrayList<>();

    void keep(HttpServletRequest request) {
        watch.start(request.getParameter("label"));
        queue.add(request.getParameter("query"));
    }

    void useKept() throws Exception {
        statement.execute(watch.query);
        statement.execute(queue.get(0)); // expect
    }

    abstract static class Search {
        Statement statement;

        void find(HttpServletRequest request) throws Exception {
            use(prepare(request.getParameter("q")));
        }

        String prepare(String text) {
            return "fixed";
        }

        void use(String text) throws Exception {
        }
    }

    static class OnlyPasses extends Search {
        @Override
        String prepare(String text) {
            return text;
        }
    }

    static class OnlyRuns extends Search {
        @Override
        void use(String text) throws Exception {
            statement.execute(text);
        }
    }

    static class Both extends OnlyPasses {
        @Override
        void use(String text) throws Exception {
            statement.execute(text); // expect
        }
    }
}
