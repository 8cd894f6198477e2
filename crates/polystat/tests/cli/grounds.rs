//! A finding's ground sets its level, and the outputs say which it is.

use crate::project::{Project, results, text};

const SHARES: &str = "
class Shares {
    public static int always() { int parts = 0; return 1 / parts; }
    public static int tenth(int index, int size) { return index % (size / 10); }
    public static int mean(int[] values) { int count = 0; for (int value : values) { count++; } return 1 / count; }
}";

fn levels_and_grounds(project: &Project) -> Vec<String> {
    let log = project.sarif("java --in Shares.java");
    let parts = ["/level", "/properties/ground", "/properties/groundRow"];
    results(&log).iter().map(|result| parts.map(|part| text(result.pointer(part).unwrap())).join(" ")).collect()
}

#[test]
fn one_rule_gives_three_levels() {
    let project = Project::with(&[("Shares.java", SHARES)]);
    let expected = ["error certain always-zero", "warning expected truncated-quotient", "note possible empty-input"];
    assert_eq!(levels_and_grounds(&project), expected);
    project.run("java --in Shares.java --concise").expect(0).prints("; the divisor is a quotient that truncates to 0");
}

#[test]
fn a_configured_level_holds_for_every_ground() {
    let config = "polystat.levels.division-by-zero = warning";
    let project = Project::with(&[("Shares.java", SHARES), (".polystat.conf", config)]);
    let expected = ["certain always-zero", "expected truncated-quotient", "possible empty-input"];
    assert_eq!(levels_and_grounds(&project), expected.map(|rest| format!("warning {rest}")));
}

#[test]
fn the_statistics_count_each_row() {
    let report = Project::with(&[("Shares.java", SHARES)]).run("java --in Shares.java --stats").expect(0).stderr;
    let count = |row: &str| {
        let line = report.lines().find(|line| line.contains(&format!("division-by-zero: {row} ("))).unwrap();
        line.split_whitespace().find_map(|word| word.parse::<u32>().ok())
    };
    assert_eq!(["always-zero", "empty-input", "random-zero"].map(count), [Some(1), Some(1), Some(0)]);
}
