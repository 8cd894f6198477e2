//! After any edits, a project that is brought up to date has the EO that a translation of all its files gives.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use polystat_eo::again::{Input, Update};
use polystat_eo::{Source, Translation, print};
use polystat_java::again::Project;
use polystat_java::{ClassPath, LibraryFile, Unit};

/// Files that nothing refers to, so that an edit concerns only a few of all.
const BYSTANDERS: usize = 100;
const CLASSES: usize = 7;

struct Files<'a>(&'a BTreeMap<String, String>, Vec<(&'a str, u128)>);

impl Input<Unit> for Files<'_> {
    type Made = String;

    fn files(&self) -> &[(&str, u128)] {
        &self.1
    }

    fn parse(&self, file: usize) -> Unit {
        let path = self.1[file].0;
        polystat_java::parse(&Source { path: path.to_owned(), text: self.0[path].clone() }, "")
    }

    fn make(&self, translation: Translation) -> String {
        format!("{} {:?} {:?}", print(&translation.program), translation.problems, translation.missing_bases)
    }
}

/// Source files by their paths. Compiled classes are in tests/conformance.
struct Library(BTreeMap<String, String>);

impl ClassPath for Library {
    fn has_package(&self, folder: &str) -> bool {
        !self.sources(folder).is_empty()
    }

    fn may_have(&self, folder: &str, stem: &str) -> bool {
        self.0.contains_key(&format!("{folder}/{stem}.java"))
    }

    fn find(&self, folder: &str, stem: &str, accept: &mut dyn FnMut(LibraryFile) -> Result<bool, String>) {
        if let Some((path, text)) = self.0.get_key_value(&format!("{folder}/{stem}.java")) {
            let _ = accept(LibraryFile::Source(Source { path: path.clone(), text: text.clone() }));
        }
    }

    fn sources(&self, folder: &str) -> Vec<String> {
        let stem =
            |path: &String| Some(path.strip_prefix(folder)?.strip_prefix('/')?.strip_suffix(".java")?.to_owned());
        self.0.keys().filter_map(stem).collect()
    }
}

/// Gives how many files were translated.
fn update(project: &mut Project<String>, texts: &BTreeMap<String, String>) -> usize {
    update_with(project, texts, None).translated
}

fn update_with(project: &mut Project<String>, texts: &BTreeMap<String, String>, library: Option<&Library>) -> Update {
    let digest = |file| BuildHasherDefault::<DefaultHasher>::new().hash_one(file).into();
    let files = Files(texts, texts.iter().map(|file| (&**file.0, digest(file))).collect());
    let path = library.map(|it| it as _);
    let update = project.update(&files, path, &[]);
    let whole = polystat_java::translate(&Vec::from_iter((0..texts.len()).map(|file| files.parse(file))), path, &[]);
    let (input, libraries) = (&project.files.input, &project.files.libraries);
    let counts = (texts.len(), whole.libraries.len());
    assert_eq!((&update.statistics, (input.len(), libraries.len())), (&whole.statistics, counts));
    let translations = whole.translations.into_iter().chain(whole.libraries.into_iter().map(|file| file.1));
    for (kept, translation) in input.iter().chain(libraries).zip(translations) {
        let edited = Vec::from_iter(texts.iter().filter(|(path, _)| !path.starts_with("idle")));
        assert_eq!(kept.made, files.make(translation), "{} in {edited:#?}", kept.name);
    }
    update
}

/// As a later process finds it in the cache.
fn stored(project: Project<String>) -> Project<String> {
    let mut later = Project::default();
    later.files = project.files;
    later
}

fn bystanders() -> BTreeMap<String, String> {
    (0..BYSTANDERS)
        .map(|number| (format!("idle/I{number}.java"), format!("package idle; class I{number} {{}}")))
        .collect()
}

#[test]
fn a_body_costs_its_file_and_a_declaration_its_users() {
    let (mut project, mut texts) = (Project::default(), bystanders());
    let mut edit = |path: &str, text: &str| {
        texts.insert(path.to_owned(), text.to_owned());
        update(&mut project, &texts)
    };
    assert_eq!(edit("A.java", "class A { static final int K = 1; int f() { return 1; } }"), BYSTANDERS + 1);
    edit("B.java", "class B { static final int K = A.K; A a() { return null; } }");
    edit("C.java", "class C { int g(B b) { return b.a().f(); } }");
    edit("D.java", "class D { int g() { return 9 / B.K; } }");
    assert_eq!(
        edit("A.java", "class A { static final int K = 1;\n int f() { return new Object() {}.hashCode(); } }"),
        1
    );
    assert_eq!(edit("A.java", "class A { static final int K = 1; int f() { return 1; } void added() {} }"), 1);
    assert_eq!(edit("A.java", "class A { static final int K = 1; long f() { return 1; } }"), 2);
    assert_eq!(edit("A.java", "class A { static final int K = 0; long f() { return 1; } }"), 4);
}

#[test]
fn the_libraries_are_searched_only_for_something_new_or_if_one_has_gone() {
    let class = |name: &str| {
        (format!("lib/{name}.java"), format!("package lib; public class {name} {{ public int f() {{}} }}"))
    };
    let (mut project, mut texts) = (Project::default(), bystanders());
    let mut edit = |code: &str, classes: &[&str]| {
        texts.insert("A.java".into(), format!("import lib.*; class A extends Base {{ int g() {{ return {code}; }} }}"));
        project = stored(std::mem::take(&mut project));
        update_with(&mut project, &texts, Some(&Library(classes.iter().copied().map(class).collect()))).has_loaded
    };
    let searched = ["1", "f()", "Unheard.f()", "new Tool().f()"].map(|code| edit(code, &["Base", "Tool"]));
    assert_eq!(searched, [true, false, false, true]);
    assert!(edit("new Tool().f() + 1", &["Base"]));
}

#[test]
fn circles_of_supertypes_come_and_go() {
    let (mut project, mut texts) = (Project::default(), bystanders());
    let parents = ["", "extends A", "extends B", "extends C.Inner"];
    for choice in 0..parents.len().pow(3) {
        for (place, name) in [(1, "C"), (4, "B"), (16, "A")] {
            let parent = parents[choice / place % parents.len()];
            let members = "int f() { return g(); } int g() { return 1; } static class Inner extends B {}";
            texts.insert(format!("{name}.java"), format!("class {name} {parent} {{ {members} }}"));
        }
        assert!(update(&mut project, &texts) > 0);
    }
}

fn class(number: usize, random: &mut fastrand::Rng) -> String {
    let mut pick = |choices: &[&str]| {
        let choice = choices[random.usize(..choices.len())];
        choice.replace('@', &format!("C{}", random.usize(..CLASSES)))
    };
    let head = pick(&["", "", "", "import static p.@.*;", "import q.*;", "import p.@.Inner;", "import java.util.*;"]);
    let package = pick(&["p", "p", "p", "p", "p", "p", "q"]);
    let parent =
        pick(&["", "", "extends @", "extends @<String>", "extends @.Inner", "implements @", "extends ArrayList"]);
    let kind = pick(&["class", "class", "class", "abstract class", "final class", "interface"]);
    let mut text = format!("package {package}; {head} public {kind} C{number}{} {parent} {{", pick(&["", "", "<T>"]));
    for _ in 0..4 {
        text += &pick(&[
            "static final int K = 0;",
            "static final int K = @.K + 1;",
            "static final int L = K;",
            "int count;",
            "private long count;",
            "@ next;",
            "Inner inner;",
            "static class Inner { int f(int x) { return x; } }",
            "class Inner extends @ {}",
            "@ get() { return null; }",
            "T get() { return null; }",
            "int f(int x) { return x / L; }",
            "private int f(long x) { return count; }",
            "int f(@ x) { return f(x.next); }",
            "int g() { return next.get().f(K); }",
            "int g() { return get().next.inner.f(1); }",
            "Object h(@ x) { return new @() { int f(int y) { return x.get().count; } }; }",
            "String s(@ x) { return \"\" + x.get() + x.size(); }",
            "int broken( {}",
        ]);
    }
    text + &pick(&["}", "}", "}", "}", "} class @ {}", "} class Inner {}", "} class String {}"])
}

#[test]
fn random_edits() {
    let seeds = std::env::var("FUZZ_SEED").map_or(0..6, |seed| seed.parse().map(|it| it..it + 100).unwrap());
    let mut translated = 0;
    for seed in seeds.clone() {
        let (mut random, mut project, mut texts) = (fastrand::Rng::with_seed(seed), Project::default(), bystanders());
        let of_library = |number| (format!("{}/C{number}.java", ["p", "q"][number % 2]), class(number, &mut random));
        let library = (seed % 2 == 1).then(|| Library((0..CLASSES).map(of_library).collect()));
        update_with(&mut project, &texts, library.as_ref());
        for _ in 0..80 {
            for _ in 0..random.usize(1..3) {
                let number = random.usize(..CLASSES);
                let path = format!("{}/p/C{number}.java", ["a", "a", "a", "b"][random.usize(..4)]);
                match random.usize(..6) {
                    0 => texts.remove(&path),
                    _ => texts.insert(path, class(number, &mut random)),
                };
            }
            project = if random.bool() { stored(project) } else { project };
            translated += update_with(&mut project, &texts, library.as_ref()).translated;
        }
    }
    assert!(translated < seeds.count() * 80 * 2 * CLASSES, "the bystanders were translated too");
}

/// The users stay as they are, and most of them do not spell the name of the method that they reach.
#[test]
fn methods_come_and_go_under_their_users() {
    let users = [
        "class Calls { Object m(B b) { return b.f(1); } }",
        "class Joins { String m(B b) { return \"\" + b; } }",
        "class Loops { void m(B b) { for (Object x : b) x.hashCode(); } }",
        "class Closes { void m(B b) throws Exception { try (B c = b) { m(c); } } }",
        "class Makes { B m() { return new B(1); } }",
        "class Heir extends B { public int f(int x) { return x; } int g(java.util.Date d) { return 0; } }",
        "class Bridges extends B implements I<String> {}",
        "class Hides { int f(int x) { return x; } class Inner extends B { int m() { return f(1); } } }",
        "class Refers { I<String> m(B b) { return b::h; } Object n() { return new B() { void close() {} }; } }",
        "interface I<T> { int h(T x); }",
    ];
    let methods = [
        "int f(int x) { return x; }",
        "long f(long x) { return x; }",
        "private int f(int x) { return x; }",
        "static int f(int... x) { return 0; }",
        "abstract int f(int x);",
        "<T> T f(T x) { return x; }",
        "int g(java.sql.Date d) { return 0; }",
        "public int h(String x) { return 0; }",
        "public String toString() { return null; }",
        "public java.util.Iterator<String> iterator() { return null; }",
        "public void close() {}",
        "@(int x) {}",
        "@(long x) {}",
        "",
    ];
    let (mut random, mut project, mut texts) = (fastrand::Rng::with_seed(1), Project::default(), bystanders());
    texts.extend((0..).zip(users).map(|(number, text)| (format!("U{number}.java"), text.to_owned())));
    let mut members = [[""; 2]; 2];
    for _ in 0..120 {
        members[random.usize(..2)][random.usize(..2)] = methods[random.usize(..methods.len())];
        for ((name, parent), own) in [("A", "Object"), ("B", "A")].into_iter().zip(members) {
            let text = format!("class {name} extends {parent} {{ {} }}", own.join(" ").replace('@', name));
            texts.insert(format!("{name}.java"), text);
        }
        update(&mut project, &texts);
    }
}
