//! The one table of config keys. Loading, its error messages and `polystat list -c` all read it.

use super::value::Slot;
use crate::options::Options;

pub struct Key {
    /// Under `polystat.`
    pub name: &'static str,
    /// The ids of the flags that win over it. The first is the one that says the same.
    pub flags: &'static [&'static str],
    /// Empty where the help of that first flag says it all.
    pub about: &'static str,
    pub slot: fn(&mut Options) -> &mut dyn Slot,
}

const fn key(name: &'static str, flags: &'static [&'static str], slot: fn(&mut Options) -> &mut dyn Slot) -> Key {
    Key { name, flags, about: "", slot }
}

impl Key {
    const fn about(self, about: &'static str) -> Self {
        Self { about, ..self }
    }
}

pub static KEYS: &[Key] = &[
    key("lang", &["lang"], |o| &mut o.language)
        .about("The language to analyze when no command names it; check then leaves out the others"),
    key("input", &["input"], |o| &mut o.input),
    key("ignore", &["ignore"], |o| &mut o.ignore),
    key("libraries", &["libraries"], |o| &mut o.libraries),
    key("jdk", &["jdk"], |o| &mut o.jdk),
    key("models", &["models"], |o| &mut o.models),
    key("dialect", &["dialect"], |o| &mut o.dialect),
    key("includeRules", &["include", "exclude"], |o| &mut o.include)
        .about("Run only these rules; takes precedence over excludeRules"),
    key("excludeRules", &["exclude", "include"], |o| &mut o.exclude),
    key("levels", &[], |o| &mut o.configured.levels)
        .about("One level for all findings of a rule, whatever their grounds, as in { liskov-principle = error }"),
    key("skipPaths", &[], |o| &mut o.configured.skipped_paths)
        .about("Where a rule is off, as in { direct-state-access = [\"src/test\"] }"),
    key("flows", &[], |o| &mut o.configured.flows)
        .about("Rules of your own about text that must not get to some calls, or calls that must not be made"),
    key("confidence", &["confidence"], |o| &mut o.confidence),
    key("baseline", &["baseline", "since"], |o| &mut o.baseline),
    key("failOn", &["fail_on"], |o| &mut o.fail_on),
    key("minLevel", &["min_level"], |o| &mut o.min_level),
    key("failOnUnanalyzed", &["fail_on_unanalyzed"], |o| &mut o.fail_on_unanalyzed),
    key("since", &["since", "baseline"], |o| &mut o.since),
    key("exitZero", &["exit_zero", "fail_on"], |o| &mut o.exit_zero),
    key("noDetect", &["no_detect"], |o| &mut o.no_detect),
    key("outputFormats", &["sarif", "html", "json", "output"], |o| &mut o.configured.formats)
        .about("The formats to write, to standard output unless a file or folder is named"),
    key("outputs.console", &["console"], |o| &mut o.configured.console)
        .about("Whether to print the report [default: true, unless the config names other outputs]"),
    key("outputs.dirs", &["to", "output"], |o| &mut o.configured.dirs)
        .about("Folders to write a file for each source file to"),
    key("outputs.files", &["to", "output"], |o| &mut o.configured.files).about("Files to write all results to"),
    key("outputTo", &["to", "output"], |o| &mut o.configured.output_to).about("One more folder, as in outputs.dirs"),
    key("sarifLayout", &["sarif_layout"], |o| &mut o.sarif_layout),
    key("concise", &["concise", "github"], |o| &mut o.concise),
    key("github", &["github", "concise"], |o| &mut o.github),
    key("quiet", &["quiet", "verbose", "concise", "github"], |o| &mut o.quiet),
    key("verbose", &["verbose", "quiet"], |o| &mut o.verbose),
    key("stats", &["stats"], |o| &mut o.stats),
    key("tempDir", &["tmp"], |o| &mut o.tmp),
    key("noCache", &["no_cache", "cache_dir"], |o| &mut o.no_cache),
    key("cacheDir", &["cache_dir"], |o| &mut o.cache_dir),
    key("threads", &["threads"], |o| &mut o.threads),
    key("translator", &["translator", "j2eo", "j2eo_version", "py2eo", "py2eo_version"], |o| {
        &mut o.external.translator
    }),
    key("j2eo", &["j2eo", "j2eo_version"], |o| &mut o.external.j2eo),
    key("j2eoVersion", &["j2eo_version"], |o| &mut o.external.j2eo_version),
    key("py2eo", &["py2eo", "py2eo_version"], |o| &mut o.external.py2eo),
    key("py2eoVersion", &["py2eo_version"], |o| &mut o.external.py2eo_version),
    key("mavenRepository", &["maven_repository"], |o| &mut o.external.maven_repository),
    key("translatorTimeout", &["translator_timeout"], |o| &mut o.external.translator_timeout),
];
