//! What recognizes a finding in a later run.

use polystat_finding::Finding;
use xxhash_rust::xxh3::xxh3_64;

use crate::SourceFile;

/// Neither part depends on a path, a line or the layout of the code.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint {
    /// From the rule and the classes and members that cause the finding.
    pub cause: String,
    /// From the rule, the method's own name and the reported code. It tells apart findings of one
    /// cause, and survives the renaming of a class or module along with its file.
    pub code: String,
}

impl Fingerprint {
    /// The keys in SARIF's `partialFingerprints`. A change to what is hashed, [`Finding::identity`]
    /// included, needs a new version, so that an older baseline is refused and not misread.
    pub(crate) const CAUSE_KEY: &str = "polystatCause/v1";
    pub(crate) const CODE_KEY: &str = "polystatCode/v1";

    pub(crate) fn new(finding: &Finding, file: &SourceFile) -> Self {
        let hash = |parts: &[&str]| format!("{:016x}", xxh3_64(parts.join("\0").as_bytes()));
        let method = finding.method.rsplit('.').next().unwrap_or_default();
        let code: String = file.excerpt(finding.location.span).split_whitespace().collect();
        Self { cause: hash(&[&finding.rule, &finding.identity]), code: hash(&[&finding.rule, method, &code]) }
    }
}
