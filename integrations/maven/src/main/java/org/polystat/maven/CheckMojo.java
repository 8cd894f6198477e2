package org.polystat.maven;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import javax.inject.Inject;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectDependenciesResolver;
import org.eclipse.aether.SessionData;

/** Runs {@code polystat check} once over all modules. Polystat's own config says what fails the build. */
@Mojo(name = "check", defaultPhase = LifecyclePhase.VERIFY, aggregator = true, threadSafe = true)
public final class CheckMojo extends AbstractMojo {
    /** The command, or its path. */
    @Parameter(property = "polystat.executable", defaultValue = "polystat")
    private String executable;

    /** More arguments for {@code check}, which runs in the folder of the top module. */
    @Parameter(property = "polystat.args")
    private List<String> args = List.of();

    /** Whether to do nothing. */
    @Parameter(property = "polystat.skip", defaultValue = "false")
    private boolean skip;

    @Parameter(defaultValue = "${session}", readonly = true)
    private MavenSession session;

    @Parameter(defaultValue = "${mojoExecution}", readonly = true)
    private MojoExecution execution;

    private final ProjectDependenciesResolver resolver;

    @Inject
    public CheckMojo(ProjectDependenciesResolver resolver) {
        this.resolver = resolver;
    }

    @Override
    public void execute() throws MojoExecutionException, MojoFailureException {
        if (!isLastToArrive()) {
            getLog().info("Polystat runs once, with the last module");
            return;
        }
        if (skip) {
            getLog().info("Polystat is skipped");
            return;
        }
        MavenProject top = Objects.requireNonNullElse(session.getTopLevelProject(), session.getProjects().get(0));
        int status = run(command(top), top.getBasedir());
        if (status == 1) {
            throw new MojoFailureException("Polystat's check failed; its report is above");
        }
        if (status != 0) {
            throw new MojoExecutionException("Polystat could not do the check, and exited with " + status);
        }
    }

    /** Every module inherits an execution of its parent. By the last one, all sources have been generated. */
    private boolean isLastToArrive() {
        if (execution.getSource() == MojoExecution.Source.CLI) {
            return true;
        }
        String key = String.join(":", "polystat", execution.getExecutionId(), execution.getLifecyclePhase());
        SessionData data = session.getRepositorySession().getData();
        data.set(key, null, new AtomicInteger());
        int arrived = ((AtomicInteger) data.get(key)).incrementAndGet();
        return arrived >= session.getProjects().stream().filter(this::hasThisExecution).count();
    }

    private boolean hasThisExecution(MavenProject module) {
        Plugin plugin = module.getPlugin(execution.getPlugin().getKey());
        return plugin != null && plugin.getExecutions().stream().anyMatch(this::isThisExecution);
    }

    private boolean isThisExecution(PluginExecution other) {
        String phase = Objects.requireNonNullElse(other.getPhase(), execution.getMojoDescriptor().getPhase());
        return other.getId().equals(execution.getExecutionId())
                && other.getGoals().contains(execution.getGoal())
                && phase.equals(execution.getLifecyclePhase());
    }

    private List<String> command(MavenProject top) throws MojoExecutionException {
        List<String> command = new ArrayList<>(List.of(executable, "check", "--lang", "java"));
        Set<String> entries = new ClassPath(session, resolver).entries();
        if (!entries.isEmpty()) {
            // In a file, because a large class path is longer than a command line may be.
            Path list = Path.of(top.getBuild().getDirectory(), "polystat-classpath.txt");
            try {
                Files.createDirectories(list.getParent());
                Files.writeString(list, String.join(File.pathSeparator, entries));
            } catch (IOException error) {
                throw new MojoExecutionException("Cannot write " + list, error);
            }
            command.addAll(List.of("--library", list.toString()));
        }
        command.addAll(args);
        command.add("--");
        session.getProjects().forEach(module -> command.add(module.getBasedir().getPath()));
        return command;
    }

    private int run(List<String> command, File folder) throws MojoExecutionException {
        getLog().debug(String.join(" ", command));
        Process process;
        try {
            process = new ProcessBuilder(command).directory(folder).redirectErrorStream(true).start();
        } catch (IOException error) {
            String advice = "Install Polystat, or give its path with -Dpolystat.executable=PATH";
            throw new MojoExecutionException("Cannot run " + executable + ". " + advice, error);
        }
        try (var output = new BufferedReader(new InputStreamReader(process.getInputStream(), StandardCharsets.UTF_8))) {
            process.getOutputStream().close();
            List<String> lines = new ArrayList<>();
            for (String line = output.readLine(); line != null; line = output.readLine()) {
                lines.add(line);
            }
            int status = process.waitFor();
            // The report of a failure must show under `mvn --quiet` too.
            lines.forEach(status == 0 ? getLog()::info : getLog()::error);
            return status;
        } catch (IOException error) {
            throw new MojoExecutionException("Cannot read Polystat's output", error);
        } catch (InterruptedException error) {
            Thread.currentThread().interrupt();
            throw new MojoExecutionException("Interrupted while Polystat ran", error);
        } finally {
            process.destroy();
        }
    }
}
