//! The two translators, and their coordinates in a Maven repository.

use std::fmt;

use anyhow::{Result, ensure};

const MAX_VERSION_LENGTH: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    J2eo,
    Py2eo,
}

impl Tool {
    /// The version that polystat-cli last used.
    pub fn default_version(self) -> &'static str {
        match self {
            Self::J2eo => "0.6.0",
            Self::Py2eo => "0.23.0",
        }
    }

    /// The group, the artifact, and the classifier of the jar that holds its dependencies too.
    fn coordinates(self) -> (&'static str, &'static str, Option<&'static str>) {
        match self {
            Self::J2eo => ("org.polystat", "j2eo", None),
            Self::Py2eo => ("org.polystat.py2eo", "transpiler", Some("jar-with-dependencies")),
        }
    }
}

impl fmt::Display for Tool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::J2eo => "j2eo",
            Self::Py2eo => "py2eo",
        })
    }
}

/// One version of a tool. The version is safe to put into a path, an address or a command line.
#[derive(Clone, Debug)]
pub struct Artifact {
    pub tool: Tool,
    version: String,
}

impl Artifact {
    pub fn new(tool: Tool, version: Option<&str>) -> Result<Self> {
        let version = version.unwrap_or(tool.default_version());
        ensure!(
            version.len() <= MAX_VERSION_LENGTH
                && version.starts_with(|c: char| c.is_ascii_alphanumeric())
                && version.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '.' | '-' | '_')),
            "{version:?} is not a version of {tool}; a version looks like {}",
            tool.default_version()
        );
        Ok(Self { tool, version: version.to_owned() })
    }

    /// Its name in the working directory and in our cache, as polystat-cli saved it.
    pub(crate) fn local_name(&self) -> String {
        format!("{}-v{}.jar", self.tool, self.version)
    }

    pub(crate) fn maven_name(&self) -> String {
        let (_, artifact, classifier) = self.tool.coordinates();
        let suffix = classifier.map(|classifier| format!("-{classifier}")).unwrap_or_default();
        format!("{artifact}-{}{suffix}.jar", self.version)
    }

    /// Its path in a Maven repository.
    pub(crate) fn maven_path(&self) -> String {
        let (group, artifact, _) = self.tool.coordinates();
        format!("{}/{artifact}/{}/{}", group.replace('.', "/"), self.version, self.maven_name())
    }

    /// What `mvn` calls it.
    pub(crate) fn maven_id(&self) -> String {
        let (group, artifact, classifier) = self.tool.coordinates();
        let suffix = classifier.map(|classifier| format!(":{classifier}")).unwrap_or_default();
        format!("{group}:{artifact}:{}:jar{suffix}", self.version)
    }
}

impl fmt::Display for Artifact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.tool, self.version)
    }
}
