package org.polystat.maven;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.project.DefaultDependencyResolutionRequest;
import org.apache.maven.project.DependencyResolutionException;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectDependenciesResolver;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.graph.Dependency;

/** What the modules of a build use besides each other. */
final class ClassPath {
    private final MavenSession session;
    private final ProjectDependenciesResolver resolver;
    private final Set<String> modules;

    ClassPath(MavenSession session, ProjectDependenciesResolver resolver) {
        this.session = session;
        this.resolver = resolver;
        this.modules = session.getProjects().stream()
                .map(module -> String.join(":", module.getGroupId(), module.getArtifactId(), module.getVersion()))
                .collect(Collectors.toSet());
    }

    /** The generated sources and the jars of every scope, since tests are analyzed too. */
    Set<String> entries() throws MojoExecutionException {
        Set<String> entries = new LinkedHashSet<>();
        for (MavenProject module : session.getProjects()) {
            // An ignore file usually hides these from the analysis itself.
            Stream.concat(module.getCompileSourceRoots().stream(), module.getTestCompileSourceRoots().stream())
                    .filter(root -> Path.of(root).startsWith(module.getBuild().getDirectory()))
                    .filter(root -> Files.isDirectory(Path.of(root)))
                    .forEach(entries::add);
            addJars(module, entries);
        }
        return entries;
    }

    private void addJars(MavenProject module, Set<String> entries) throws MojoExecutionException {
        var request = new DefaultDependencyResolutionRequest(module, session.getRepositorySession());
        // A module is read as source, so it need not have been built. What it depends on is still followed.
        request.setResolutionFilter((node, parents) -> node.getDependency() != null && isLibrary(node.getArtifact()));
        try {
            for (Dependency dependency : resolver.resolve(request).getResolvedDependencies()) {
                entries.add(dependency.getArtifact().getFile().getPath());
            }
        } catch (DependencyResolutionException error) {
            throw new MojoExecutionException(error.getMessage(), error);
        }
    }

    private boolean isLibrary(Artifact artifact) {
        String name = String.join(":", artifact.getGroupId(), artifact.getArtifactId(), artifact.getBaseVersion());
        return artifact.getExtension().equals("jar") && !modules.contains(name);
    }
}
