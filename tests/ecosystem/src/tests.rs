//! The planters, on a small project in each language.

use fastrand::Rng;

use crate::plant::{Kind, Planting, truth_at_zero};
use crate::{java, project, python};

const JAVA: &str = "package shop;

public class Till {
    public int total(int price) { return taxed(price); }
    public int taxed(int price) { return price + 1; }
    public int hook(int price) { return 0; }

    static int share(int sum, int heads) {
        if (heads == 0) return 0;
        return sum / heads;
    }

    static double mean(double sum, int count) { return count > 0 ? sum / count : 0; }
    static int unguarded(int sum, int heads) { return sum / heads; }
}
";

const PYTHON: &str = "class Till:
    def total(self, price):
        return self.taxed(price)

    def taxed(self, price):
        return [price]

    def hook(self, price):
        pass


def share(amount, heads):
    return amount / len(heads) if heads else 0


def unguarded(amount, heads):
    return amount / heads
";

/// Also checks that planting in a linked copy leaves the original as it was.
fn planted(path: &str, source: &str, seed: u64) -> Planting {
    let folder = tempfile::tempdir().unwrap();
    let (root, copy) = (folder.path().join("root"), folder.path().join("copy"));
    project::save(&root.join(path), source.as_bytes()).unwrap();
    let plant = if path.ends_with(".py") { python::plant } else { java::plant };
    let planting = plant(&root, &project::sources(&root).unwrap(), 1, &mut Rng::with_seed(seed)).unwrap();
    project::link(&root, &copy).unwrap();
    project::save(&copy.join(path), planting.files[path].as_bytes()).unwrap();
    assert_eq!(project::read(&root.join(path)).unwrap(), source);
    planting
}

/// The line at which the only plant of the kind must be reported.
fn expected_line(planting: &Planting, kind: Kind) -> &str {
    assert_eq!(planting.count(kind), 1);
    let plant = planting.plants.iter().find(|plant| plant.kind == kind).unwrap();
    planting.files[&plant.path].lines().nth(plant.line - 1).unwrap().trim()
}

#[test]
fn java_gets_each_kind_and_no_stub_or_floating_division_is_used() {
    for seed in 0..10 {
        let planting = planted("shop/Till.java", JAVA, seed);
        assert_eq!(expected_line(&planting, Kind::Cycle), "return total(price); // the defect");
        assert!(expected_line(&planting, Kind::Precondition).starts_with("public int t"));
        assert_eq!(expected_line(&planting, Kind::Guard), "return sum / heads;");
        let edited = &planting.files["shop/Till.java"];
        assert!(edited.contains("if (false) return 0;"));
        assert!(edited.contains("{ share(sum, 0); }"));
    }
}

#[test]
fn python_gets_each_kind_and_no_stub_is_used() {
    for seed in 0..10 {
        let planting = planted("shop/till.py", PYTHON, seed);
        assert_eq!(expected_line(&planting, Kind::Cycle), "return self.total(price)  # the defect");
        assert!(expected_line(&planting, Kind::Precondition).starts_with("def t"));
        assert_eq!(expected_line(&planting, Kind::Guard), "return amount / len(heads) if True else 0");
        assert!(planting.files["shop/till.py"].contains("return share(amount=amount, heads=[])"));
    }
}

#[test]
fn the_seed_decides_the_plants() {
    let files = |seed| planted("shop/Till.java", JAVA, seed).files;
    assert_eq!(files(1), files(1));
    assert!((2..10).any(|seed| files(seed) != files(1)));
}

#[test]
fn a_guard_tells_zero_from_large_numbers() {
    let truths =
        ["n == 0", "n < 2", "0L < n", "n >= 0", "n == 1", "n2 == 0", "n + 0"].map(|test| truth_at_zero(test, "n"));
    assert_eq!(truths, [Some(true), Some(true), Some(false), None, None, None, None]);
}
