//! After any edits, a project that is brought up to date has the EO that a translation of all its files gives.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use polystat_eo::again::{Input, Update};
use polystat_eo::{Source, Translation, print};
use polystat_python::again::Project;
use polystat_python::{ImportPath, Unit};

use crate::MODELS;

const MODULES: usize = 5;

type Texts = BTreeMap<String, String>;

struct Files<'a>(&'a Texts, Vec<(&'a str, u128)>);

impl Input<Unit> for Files<'_> {
    type Made = String;

    fn files(&self) -> &[(&str, u128)] {
        &self.1
    }

    fn parse(&self, file: usize) -> Unit {
        let path = self.1[file].0;
        polystat_python::parse(&Source { path: path.to_owned(), text: self.0[path].clone() })
    }

    fn make(&self, translation: Translation) -> String {
        format!("{} {:?} {:?}", print(&translation.program), translation.problems, translation.missing_bases)
    }
}

/// Two modules, of which one leads to the other. It has the name of the class of the second.
struct Installed(&'static str);

impl ImportPath for Installed {
    fn find(&self, module: &str, accept: &mut dyn FnMut(Source, bool) -> Result<(), String>) {
        let text = match module {
            "shop" => "import depot\nclass Shelf(depot.Box):\n  def f(self): return type(self)()\nclass Till: pass",
            "depot" => &format!("class {}:\n  def g(self): return self.label", self.0),
            _ => return,
        };
        accept(Source { path: format!("{module}.py"), text: text.to_owned() }, false).unwrap();
    }
}

/// Gives how many files were translated.
fn update(project: &mut Project<String>, texts: &Texts) -> usize {
    update_with(project, texts, &Installed("Box")).translated
}

fn update_with(project: &mut Project<String>, texts: &Texts, installed: &Installed) -> Update {
    let digest = |file| BuildHasherDefault::<DefaultHasher>::new().hash_one(file).into();
    let files = Files(texts, texts.iter().map(|file| (&**file.0, digest(file))).collect());
    let models = Vec::from_iter(MODELS.iter());
    let update = project.update(&files, Some(installed), &models);
    let units = (0..texts.len()).map(|file| files.parse(file)).collect();
    let whole = polystat_python::translate(units, Some(installed), &models);
    let counts = (project.files.input.len(), project.files.libraries.len());
    assert_eq!((&update.statistics, counts), (&whole.statistics, (texts.len(), whole.libraries.len())));
    let translations = whole.translations.into_iter().chain(whole.libraries.into_iter().map(|file| file.1));
    for (kept, translation) in project.files.input.iter().chain(&project.files.libraries).zip(translations) {
        assert_eq!(kept.made, files.make(translation), "{} in {texts:#?}", kept.name);
    }
    update
}

/// As a later process finds it in the cache.
fn stored(project: Project<String>) -> Project<String> {
    let mut later = Project::default();
    later.files = project.files;
    later
}

#[test]
fn a_body_costs_its_file_and_a_declaration_its_users() {
    let (mut project, mut texts) = (Project::default(), Texts::new());
    let mut edit = |path: &str, text: &str| {
        texts.insert(path.to_owned(), text.to_owned());
        update(&mut project, &texts)
    };
    edit("a.py", "K = 1\nclass A:\n  def f(self):\n    return 1\n");
    edit("b.py", "from a import A\nclass B(A):\n  def g(self):\n    return self.f()\n");
    edit("c.py", "from b import B\nB()\n");
    assert_eq!(edit("d.py", "class D:\n  def h(self):\n    return self.size\n"), 1);
    assert_eq!(edit("a.py", "K = 1\nclass A:\n  def f(self):\n    import os\n    return [x for x in os.y]\n"), 1);
    assert_eq!(edit("a.py", "K = 2\nclass A:\n  def f(self):\n    return 1\n"), 3);
    // Now some code may set what `D` lacks.
    assert_eq!(edit("c.py", "from b import B\nB().size = 1\n"), 2);
}

#[test]
fn a_file_that_comes_or_goes_costs_those_that_import_its_name() {
    let mut project = Project::default();
    let mut texts = Texts::from(
        [("p/__init__.py", ""), ("p/a.py", "from . import b\nb.B()"), ("p/c.py", "import p.a"), ("q/d.py", "")]
            .map(|(path, text)| (path.to_owned(), text.to_owned())),
    );
    update(&mut project, &texts);
    let mut edit = |path: &str, text: Option<&str>| {
        texts.remove(path);
        texts.extend(text.map(|text| (path.to_owned(), text.to_owned())));
        update(&mut project, &texts)
    };
    assert_eq!(edit("p/b.py", Some("class B: pass")), 2);
    assert_eq!(edit("p/b.py", None), 1);
    assert_eq!(edit("q/d.py", Some("import shop\nshop.Till()")), 1);
    assert_eq!(edit("q/__init__.py", Some("")), 5);
}

#[test]
fn the_libraries_are_searched_only_for_something_new_or_if_one_has_changed() {
    let mut project = Project::default();
    let mut edit = |code: &str, base: &'static str| {
        let texts =
            Texts::from([("a.py".to_owned(), format!("import shop\nclass A(shop.Shelf):\n  def f(self): {code}"))]);
        project = stored(std::mem::take(&mut project));
        update_with(&mut project, &texts, &Installed(base)).has_loaded
    };
    let edits = [("pass", "Box"), ("self.g()", "Box"), ("shop.Till()", "Box"), ("return shop.Till()", "Crate")];
    assert_eq!(edits.map(|(code, base)| edit(code, base)), [true, false, true, true]);
}

/// In each choice, `#` stands for the number of any module.
struct Writer(fastrand::Rng);

impl Writer {
    fn pick(&mut self, choices: &[&str]) -> String {
        let number = |rng: &mut fastrand::Rng| rng.usize(..MODULES).to_string();
        let mut pieces = choices[self.0.usize(..choices.len())].split('#');
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |text, piece| text + &number(&mut self.0) + piece)
    }

    /// The lines of a module. What each is for depends only on its number.
    fn line(&mut self, number: usize) -> String {
        match number {
            0 => "import abc, contextlib, dataclasses, m0, m1, m2, m3, m4".to_owned(),
            1 => {
                self.pick(&["", "from m# import *", "from m# import K, mark", "from shop import Shelf", "import gone"])
            }
            2 => self.pick(&["", "K = 0", "K = 'a'", "K = m#.K + 1", "m#.K = 2", "m#.C.n = 1", "__all__ = ['K']"]),
            3 => self.pick(&["Alias = m#.C", "Alias = m#.Alias", "Alias = dict", "Alias = m#.C.Inner", "m#.Alias = 1"]),
            4 => "def mark(f):".to_owned(),
            5 => self.pick(&[
                "  return f",
                "  return f",
                "  return 1",
                "  setattr(f, K, 1); return f",
                "  yield",
                "  global K; K = 1",
                "  __all__.pop()",
            ]),
            6 => self.pick(&["", "", "", "@dataclasses.dataclass", "@m#.mark"]),
            7 => self.pick(&[
                "class C:",
                "class C:",
                "class C(m#.C):",
                "class C(m#.C):",
                "class C(m#.Alias):",
                "class C(m#.C, m#.C):",
                "class C(Shelf):",
                "class C(gone.Base):",
                "class C(metaclass=m#.C):",
            ]),
            8 => self.pick(&["  n = 0", "  n: int = K", "  n = 'a'", "  h = m#.C.f", "  class Inner(m#.C): pass"]),
            9 | 12 => self.pick(&["", "", "", "  @abc.abstractmethod", "  @property", "  @staticmethod", "  @m#.mark"]),
            10 | 13 => {
                format!("  def {}(self):", self.pick(&["f", "f", "g", "__getattr__", "__setattr__", "__call__"]))
            }
            _ => self.pick(&[
                "    return 1 / m#.K",
                "    return K / m#.C.n",
                "    self.x = 'a'",
                "    self.x = 1",
                "    self = 1; self.x = (1, 2)",
                "    return self.x % self.n",
                "    return self.size + self.y",
                "    self.y = m#.C(size=1)",
                "    setattr(m#.C, self, 1)",
                "    setattr(self, f'si{K}', 1)",
                "    setattr(self, f'x{K}', 1)",
                "    return type(self)()",
                "    return super(type(self), self).f()",
                "    return super().f() + self.h() + self.g",
                "    return [x for x in self.f()]",
                "    with m#.mark(): return m#.C.f(self)",
                "    class Local(m#.C): y = 1",
                "    yield",
                "    import shop; return shop.Till()",
                "    return (",
            ]),
        }
    }
}

#[test]
fn random_edits() {
    const LINES: usize = 15;
    const EDITS: usize = 60;
    let seeds = std::env::var("FUZZ_SEED").map_or(0..6, |seed| seed.parse().map(|it| it..it + 200).unwrap());
    let mut translated = 0;
    for seed in seeds.clone() {
        let (mut writer, mut project) = (Writer(fastrand::Rng::with_seed(seed)), Project::default());
        let mut modules = [(); MODULES].map(|()| Vec::from_iter((0..LINES).map(|line| writer.line(line))));
        for _ in 0..EDITS {
            for _ in 0..writer.0.usize(1..3) {
                let line = writer.0.usize(..LINES);
                modules[writer.0.usize(..MODULES)][line] = writer.line(line);
            }
            let texts = (0..).zip(&modules).map(|(number, lines)| (format!("m{number}.py"), lines.join("\n")));
            translated += update(&mut project, &texts.collect());
        }
    }
    assert!(translated < seeds.count() * EDITS * MODULES * 3 / 4, "{translated}");
}

#[test]
fn random_files_come_and_go() {
    const FOLDERS: [&str; 8] = ["", "", "a/", "a/", "a/b/", "src/", "src/a/", "b/a/"];
    const NAMES: [&str; 9] = ["a.py", "b.py", "c.py", "c.py", "c.pyi", "shop.py", "depot.py", "abc.py", "__init__.py"];
    const IMPORTS: [&str; 12] = [
        "import a as m",
        "import a.c as m",
        "import a.b.c as m",
        "import c as m",
        "import shop as m",
        "import top.a.c as m",
        "from a import b as m",
        "from a.b import *",
        "from top.c import m",
        "from . import c as m",
        "from .. import b as m",
        "from .b import m",
    ];
    const USES: [&str; 7] = [
        "class C(m.C):\n  def f(self): return type(self)()",
        "class C(m.c.C):\n  def f(self): return self.size",
        "class C(m.Shelf): pass",
        "class C(C): pass",
        "K = 0\nclass C:\n  def f(self): return self.size / K",
        "m.K = 1\nm.C.size = 1",
        "def f(): return 1 / m.K",
    ];
    let seeds = std::env::var("FUZZ_SEED").map_or(0..6, |seed| seed.parse().map(|it| it..it + 200).unwrap());
    let (mut translated, mut all) = (0, 0);
    for seed in seeds {
        let (mut writer, mut project, mut texts) =
            (Writer(fastrand::Rng::with_seed(seed)), Project::default(), Texts::new());
        for _ in 0..120 {
            for _ in 0..writer.0.usize(1..3) {
                let path = writer.pick(&FOLDERS) + &writer.pick(&NAMES);
                if texts.remove(&path).is_none() || writer.0.u8(..4) == 0 {
                    texts.insert(path, format!("{}\n{}\n", writer.pick(&IMPORTS), writer.pick(&USES)));
                }
            }
            project = if writer.0.bool() { stored(project) } else { project };
            (translated, all) = (translated + update(&mut project, &texts), all + texts.len());
        }
    }
    assert!(translated < all * 9 / 10, "{translated} of {all}");
}
