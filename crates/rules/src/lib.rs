//! The rules.

use polystat_finding::{Analysis, Confidence, RuleText};
use polystat_model::Model;

pub struct Rule {
    pub text: RuleText,
}

pub static RULES: &[&Rule] = &[];

/// Runs `rules` on rayon's current pool, and keeps the findings of at least the given confidence.
pub fn analyze(_model: &Model, _rules: &[&Rule], _lowest: Confidence) -> Analysis {
    Analysis::default()
}
