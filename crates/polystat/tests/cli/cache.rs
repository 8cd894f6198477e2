//! The cache changes the time that a run takes, and nothing else.

use std::collections::BTreeSet;
use std::fs;

use crate::project::{CYCLE, Project, Run, places};

const WHOLE: &str = "files whose results came from the cache";
const ANSWERS: &str = "answers that came from the cache";

/// The count that `--stats` gives that name, or zero.
fn count(run: &Run, name: &str) -> usize {
    run.stderr.lines().find_map(|line| line.strip_suffix(name)).map_or(0, |count| count.trim().parse().unwrap())
}

fn recalled(project: &Project, flags: &str) -> usize {
    count(&project.run(&format!("java --in src --stats {flags}")).expect(0), WHOLE)
}

#[test]
fn it_is_on_by_default_and_flags_and_keys_move_it_or_turn_it_off() {
    let project = Project::mixed();
    assert_eq!(recalled(&project, "--no-cache"), 0);
    assert!(!project.user_cache().join("polystat").exists());
    assert_eq!([recalled(&project, ""), recalled(&project, ""), recalled(&project, "--no-cache")], [0, 3, 0]);
    assert!(project.user_cache().join("polystat/analysis").is_dir());

    assert_eq!(recalled(&project, "--cache-dir moved"), 0);
    project.write(".polystat.conf", "polystat { cacheDir = moved }");
    fs::remove_dir_all(project.user_cache().join("polystat")).unwrap();
    assert_eq!(recalled(&project, ""), 3);
    project.write(".polystat.conf", "polystat { cacheDir = moved, noCache = true }");
    assert_eq!([recalled(&project, ""), recalled(&project, "--cache-dir moved")], [0, 3]);
}

#[test]
fn options_and_models_that_change_the_analysis_are_in_the_key() {
    let project = Project::mixed();
    project.write("models/a.eo", "[] > a\n");
    for flags in ["", "--include mutualrec", "--confidence low", "--models models"] {
        assert_eq!([recalled(&project, flags), recalled(&project, flags)], [0, 3], "{flags}");
    }
    project.write("models/a.eo", "[] > b\n");
    assert_eq!(recalled(&project, "--models models"), 0);
}

#[test]
fn levels_and_skipped_paths_apply_to_recalled_results() {
    let project = Project::mixed();
    let before = project.sarif("java --in src");
    project.write(".polystat.conf", "polystat { levels.mutualrec = note, skipPaths.direct-state-access = [src/b] }");
    assert_eq!(recalled(&project, ""), 3);
    let after = project.sarif("java --in src");
    assert_ne!(after["runs"][0]["results"], before["runs"][0]["results"]);
    assert_eq!(after, project.sarif("java --in src --no-cache"));
}

#[test]
fn another_binary_shares_nothing() {
    let project = Project::mixed();
    recalled(&project, "");
    let run = project.shell("cp \"$BINARY\" other; echo >> other; ./other java --in src --stats").expect(0);
    assert_eq!([WHOLE, ANSWERS].map(|part| count(&run, part)), [0, 0]);
}

#[test]
fn a_damaged_or_unusable_cache_costs_only_time() {
    let project = Project::mixed();
    let command = "java --in src --sarif --stats --cache-dir cache";
    let cold = project.run(command).expect(0).stdout;
    let damages: [fn(&mut Vec<u8>); 4] =
        [Vec::clear, |bytes| bytes.truncate(bytes.len() / 2), |bytes| bytes[20] ^= 1, |bytes| bytes.push(0)];
    for damage in damages {
        for (name, mut bytes) in project.files("cache") {
            damage(&mut bytes);
            project.write(format!("cache/{name}"), bytes);
        }
        let run = project.run(command).expect(0);
        assert_eq!((&run.stdout, count(&run, WHOLE), count(&run, ANSWERS)), (&cold, 0, 0));
        assert_eq!(recalled(&project, "--cache-dir cache"), 3);
    }
    assert_eq!(project.run("java --in src --sarif --cache-dir src/Clean.java").expect(0).stdout, cold);
}

#[test]
fn runs_at_the_same_time_agree() {
    let project = Project::mixed();
    let cold = project.run("java --in src --sarif --no-cache").expect(0).stdout;
    let children = [(); 4].map(|()| project.command("java --in src --sarif").spawn().unwrap());
    for child in children {
        assert_eq!(Run::from(child.wait_with_output().unwrap()).expect(0).stdout, cold);
    }
    assert_eq!(recalled(&project, ""), 3);
}

#[test]
fn an_answer_outlives_a_new_file_and_follows_its_own_to_a_new_number() {
    let project = Project::with(&[("src/M.java", CYCLE)]);
    let before = places(&project.sarif("java --in src"));
    project.write("src/A.java", "class A { int f() { return 1; } }");
    let run = project.run("java --in src --stats --sarif").expect(0);
    assert_eq!((places(&run.json()), count(&run, ANSWERS)), (before, 2), "one for each rule about recursion");
}

/// Each edit is to a file that the code with the finding does not refer to.
#[test]
fn an_answer_goes_when_another_file_starts_to_call_extend_or_write() {
    let divides = "class A { int share(int n) { return 9 / n; } }";
    let asks = "class A { int size() { return 1; } int share() { return 9 / size(); } }";
    let keeps = "class A { int size = 0; int share() { return 9 / size; } }";
    let edits = [
        (divides, "class B { int f(A a) { return a.share(0); } }", [0, 1]),
        (asks, "class B extends A { int size() { return 0; } }", [0, 1]),
        (keeps, "class B { void f(A a) { a.size = 3; } }", [1, 0]),
    ];
    for (unchanged, edited, expected) in edits {
        let project = Project::with(&[("src/A.java", unchanged), ("src/B.java", "class B {}")]);
        let found = || places(&project.sarif("java --in src --include division-by-zero")).len();
        let before = found();
        project.write("src/B.java", edited);
        assert_eq!([before, found()], expected, "{edited}");
    }
}

#[test]
fn an_edit_costs_the_files_and_the_answers_that_it_bears_on() {
    let divides = |name: &str, by: &str| format!("int {name}(int x) {{ return x == 1 ? 9 / {by} : 0; }}\n");
    let source = |first: &str, more: &str| format!("class A {{\n{}{}{more}}}", divides("f", first), divides("g", "x"));
    let project =
        Project::with(&[("src/B.java", "class B { int f(A a) { return a.g(2); } }"), ("src/C.java", "class C {}")]);
    let run = |text: String| {
        project.write("src/A.java", text);
        let run = project.run("java --in src --stats --include division-by-zero").expect(0);
        [count(&run, "files translated"), count(&run, ANSWERS)]
    };
    assert_eq!(run(source("x", "")), [3, 0]);
    assert_eq!(run(source("\n(x + x)", "")), [1, 1]);
    assert_eq!(run(source("\n(x + x)", "int other() { return 1; }")), [1, 2]);
    assert_eq!(run(source("\n(x + x)", "int g(long x) { return 1; }")), [2, 2]);
}

#[test]
fn an_edit_of_python_costs_the_files_that_it_bears_on() {
    let user = "from a import K\ndef f(x):\n    return x / K\n";
    let project = Project::with(&[("src/b.py", user), ("src/c.py", "class C: pass\n")]);
    let run = |text: &str| {
        project.write("src/a.py", text);
        let run = project.run("python --in src --stats").expect(0);
        (count(&run, "files translated"), run.stdout.contains("error[division-by-zero]"))
    };
    assert_eq!(run("K = 1\ndef g():\n    return 1\n"), (3, false));
    assert_eq!(run("K = 1\ndef g():\n    return 2\n"), (1, false));
    assert_eq!(run("K = 0\ndef g():\n    return 2\n"), (2, true));
}

#[test]
fn checks_of_different_paths_share_their_translations() {
    let project = Project::with(&[(".polystat.conf", "polystat {}"), ("a.py", "A = 1\n"), ("b.py", "B = 1\n")]);
    assert_eq!(count(&project.run("check a.py --stats").expect(0), "files translated"), 2);
    project.write("b.py", "B = 2\n");
    assert_eq!(count(&project.run("check b.py --stats").expect(0), "files translated"), 1);
}

/// A xorshift generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 % bound as u64) as usize
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }
}

const CLASSES: usize = 6;

/// A class whose findings depend on the bodies, modifiers, constants and parents of those in other files.
fn java_class(number: usize, random: &mut Random) -> String {
    let parent = if number == 0 { String::new() } else { format!("extends C{}", random.below(number)) };
    let mut text = format!("class C{number} {parent} {{\n  static final int K = {};\n", random.below(2));
    text += random.pick(&["", "  protected int count;\n", "  private int count;\n"]);
    for name in ["a", "b", "c"] {
        let other = random.below(CLASSES);
        let body = random.pick(&[
            "return x;",
            "return a(x);",
            "return b(x);",
            "return c(x);",
            "return count;",
            "return x / OTHER.K;",
            "return 9 / x;",
            "return 9 / count;",
            "return 9 / a(x);",
            "return 0;",
            "return new OTHER().b(0);",
            "new OTHER().count = x; return 1;",
            "return count++;",
            "if (x < 0) throw new Error(); return x;",
            "return (;",
        ]);
        if number == 0 || random.below(2) == 0 {
            let modifier = random.pick(&["", "", "", "private"]);
            text += &format!("  {modifier} int {name}(int x) {{ {} }}\n", body.replace("OTHER", &format!("C{other}")));
        }
    }
    text + "}\n"
}

fn python_class(number: usize, random: &mut Random) -> String {
    let mut text = match number {
        0 => "class C0:\n".to_owned(),
        _ => format!("from C{0} import C{0}\nclass C{number}(C{0}):\n", random.below(number)),
    };
    text += &format!("    K = {}\n", random.below(2));
    for name in ["a", "b", "c"] {
        let body = random.pick(&[
            "return x",
            "return self.a(x)",
            "return self.b(x)",
            "return x / self.K",
            "assert x > 0",
            "return 9 // x",
            "return x.c(0)",
            "x.K = 2",
        ]);
        if number == 0 || random.below(2) == 0 {
            text += &format!("    def {name}(self, x):\n        {body}\n");
        }
    }
    text
}

fn cached_results_equal_cold_ones(language: &str, class: fn(usize, &mut Random) -> String) {
    let seed = std::env::var("FUZZ_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = Random(0x9e37_79b9_7f4a_7c15 ^ seed);
    let project = Project::with(&[]);
    let path = |number: usize| format!("src/C{number}.{language}");
    let mut versions = Vec::from_iter((0..CLASSES).map(|number| vec![class(number, &mut random)]));
    (0..CLASSES).for_each(|number| project.write(path(number), &versions[number][0]));

    let (mut outcomes, mut reused) = (BTreeSet::new(), 0);
    for step in 0..60 {
        let number = random.below(CLASSES);
        let known = &mut versions[number];
        match random.below(8) {
            0 => _ = fs::remove_file(project.path(path(number))),
            1 => project.write(path(number), format!("\n{}", known[known.len() - 1])),
            2 => project.write(path(number), &known[random.below(known.len())]),
            3 => {}
            _ => {
                known.push(class(number, &mut random));
                project.write(path(number), &known[known.len() - 1]);
            }
        }
        let command = format!("{language} --in src --sarif --stats {}", random.pick(&["", "", "--confidence low"]));
        let (cached, cold) = (project.run(&command).expect(0), project.run(&format!("{command} --no-cache")).expect(0));
        assert_eq!(cached.stdout, cold.stdout, "step {step} of seed {seed}");
        reused += count(&cached, ANSWERS);
        outcomes.insert(places(&cold.json()));
    }
    assert!(outcomes.len() >= 5 && reused > 0, "the edits tested little: {} outcomes", outcomes.len());
}

#[test]
fn after_random_edits_of_java_cached_results_equal_cold_ones() {
    cached_results_equal_cold_ones("java", java_class);
}

#[test]
fn after_random_edits_of_python_cached_results_equal_cold_ones() {
    cached_results_equal_cold_ones("py", python_class);
}
