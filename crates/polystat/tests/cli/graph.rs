//! `polystat graph`.

use crate::project::{CYCLE, Project};

const CALLS: &str = "package p; class Flow {
    void start() { left(); right(); aside(); }
    void left() { end(); }
    void right() { end(); }
    void aside() {}
    void other() { end(); }
    void end() {}
}";

/// The edges of a DOT graph, with `!` after the highlighted ones.
fn edges(project: &Project, arguments: &str) -> Vec<String> {
    let dot = project.run(&format!("graph {arguments}")).expect(0).stdout.replace("p.Flow.", "").replace('"', "");
    let edge = |line: &str| line.split_once(" [").map_or(line.replace(';', ""), |(edge, _)| format!("{edge}!"));
    dot.lines().filter(|line| line.contains("->")).map(|line| edge(line.trim())).collect()
}

#[test]
fn a_reported_cycle_is_highlighted() {
    let project = Project::with(&[("A.java", CYCLE)]);
    let expected = ["Base.second -> Base.first", "Base.second -> Derived.first!", "Derived.first -> Base.second!"];
    assert_eq!(edges(&project, "calls --in . --include first|second"), expected);
    assert_eq!(edges(&project, "classes java --in A.java --exclude ^java"), ["Derived -> Base"]);
    let mermaid = project.run("graph classes --in . --format mermaid").expect(0);
    mermaid.prints("flowchart BT\n").prints("n1[\"Derived\"]:::cycle\n").prints("n1 --> n0\n");
}

#[test]
fn from_and_to_keep_the_paths_between_two_methods() {
    let project =
        Project::with(&[("src/Flow.java", CALLS), (".polystat.conf", "polystat { lang = java, input = src }")]);
    let expected = ["left -> end", "right -> end", "start -> left", "start -> right"];
    assert_eq!(edges(&project, "calls --from Flow.start --to p.Flow.end"), expected);
    assert_eq!(edges(&project, "calls --from other"), ["other -> end"]);
    assert_eq!(edges(&project, "calls --to left"), ["start -> left"]);
    project.run("graph calls --from end --to start").expect(0).says("the graph is empty");
    project.run("graph calls --from Flow.strat").expect(2).says("no `Flow.strat`; the nearest is `Flow.start`");
    project.run("graph calls --include (").expect(2).says("unclosed group");
}
