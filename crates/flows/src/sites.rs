//! What each call and each read may run, and the names that it has.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use polystat_eo::{Span, Symbol, names};
use polystat_model::{Action, ClassId, ClassRef, ExprId, MethodId, Model, Traits};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::matcher::{Matcher, Role};
use crate::origins::Origins;
use crate::rule::{Entry, Rule};

/// The classes that an object of no known class is tried as.
const MAX_RECEIVERS: usize = 32;

#[derive(Default)]
pub struct Site {
    pub span: Span,
    /// The last part of its names.
    pub member: String,
    pub object: Option<ExprId>,
    /// Each with its keyword, if it is passed by name.
    pub arguments: Vec<(Option<Symbol>, ExprId)>,
    /// It is read, not called.
    pub is_read: bool,
    /// One at least.
    pub callees: Vec<Callee>,
}

#[derive(Default)]
pub struct Callee {
    /// The code of the input that runs, with the class of its receiver if that is known.
    pub target: Option<(MethodId, Option<ClassId>)>,
    /// The method whose parameters it has, even if that is abstract or a library's.
    pub declared: Option<MethodId>,
    pub names: Vec<Symbol>,
    /// The numbers of the entries that its names match, each with that name.
    pub entries: Vec<(usize, Symbol)>,
}

/// An expression of a method that runs on that class.
type Key = (MethodId, Option<ClassId>, ExprId);

pub struct Sites<'a> {
    pub model: &'a Model,
    pub matcher: Matcher<'a>,
    pub origins: Origins,
    known: RefCell<FxHashMap<Key, Rc<Site>>>,
    /// The input's classes and functions, by their qualified names.
    directory: OnceCell<FxHashMap<Symbol, Result<ClassId, MethodId>>>,
    /// Its methods, by the names that the source gives them.
    namesakes: OnceCell<FxHashMap<Symbol, Vec<MethodId>>>,
}

pub fn join(owner: &str, member: &str) -> Symbol {
    Symbol::new(&format!("{owner}.{member}"))
}

impl<'a> Sites<'a> {
    pub fn new(model: &'a Model, rule: &'a Rule) -> Self {
        let packages = OnceCell::new();
        let uses = |package: &str| packages.get_or_init(|| first_parts(model)).contains(package);
        let (origins, known, directory, namesakes) = Default::default();
        Self { model, matcher: Matcher::new(rule, uses), origins, known, directory, namesakes }
    }

    pub fn is_input(&self, method: MethodId) -> bool {
        self.model.is_input(&self.model[method].origin)
    }

    pub fn input_methods(&self) -> Vec<MethodId> {
        self.model.method_ids().filter(|&method| self.is_input(method)).collect()
    }

    /// The entries that some names match, each with the first name that does.
    pub fn entries(&self, names: &[Symbol]) -> Vec<(usize, Symbol)> {
        let mut found = Vec::new();
        for &name in names {
            for &entry in self.matcher.matches(name).iter() {
                found.extend(found.iter().all(|&(known, _)| known != entry).then_some((entry, name)));
            }
        }
        found
    }

    pub fn roles<'s>(&'s self, entries: &'s [(usize, Symbol)]) -> impl Iterator<Item = (Role, &'a Entry, Symbol)> {
        entries.iter().map(|&(entry, name)| (self.matcher.entries[entry].0, self.matcher.entries[entry].1, name))
    }

    /// A method's own name, and those of all that it overrides or may.
    pub fn names_of(&self, method: MethodId) -> Vec<Symbol> {
        let (model, own) = (self.model, &self.model[method]);
        match own.class {
            Some(class) if own.is(Traits::CONSTRUCTOR) => vec![Symbol::new(&model.qualified_class_name(class))],
            Some(class) if own.is(Traits::RECEIVER) && !own.is(Traits::PRIVATE) => {
                let known = [method].into_iter().chain(model.overridden(method).iter().copied());
                let absent =
                    model.ancestry(class).filter(|it| it.known().is_none()).filter_map(|it| model.source_name(it));
                let absent = absent.map(|base| join(&base, &model.short_name(method)));
                known.map(|it| Symbol::new(&model.qualified_name(it))).chain(absent).collect()
            }
            _ => vec![Symbol::new(&model.qualified_name(method))],
        }
    }

    /// The names of a member of a class, as each ancestor would have it.
    fn inherited_names(&self, class: ClassRef, member: &str) -> Vec<Symbol> {
        let all = class.known().map_or(vec![class], |class| self.model.ancestry(class).collect());
        all.into_iter().filter_map(|it| self.model.source_name(it)).map(|owner| join(&owner, member)).collect()
    }

    pub fn find(&self, name: Symbol) -> Option<Result<ClassId, MethodId>> {
        let model = self.model;
        let directory = self.directory.get_or_init(|| {
            let classes = model.class_ids().filter(|&class| !model.is_model(&model[class].origin));
            let functions = self.input_methods().into_iter().filter(|&it| model[it].class.is_none());
            let classes = classes.map(|class| (Symbol::new(&model.qualified_class_name(class)), Ok(class)));
            classes.chain(functions.map(|it| (Symbol::new(&model.qualified_name(it)), Err(it)))).collect()
        });
        directory.get(&name).copied()
    }

    fn namesakes(&self, member: &str) -> &[MethodId] {
        let namesakes = self.namesakes.get_or_init(|| {
            let mut all = FxHashMap::<Symbol, Vec<MethodId>>::default();
            for method in self.input_methods().into_iter().filter(|&it| self.model[it].class.is_some()) {
                all.entry(Symbol::new(&self.model.short_name(method))).or_default().push(method);
            }
            all
        });
        namesakes.get(&Symbol::new(member)).map_or(&[], Vec::as_slice)
    }

    /// What a class runs for a name. A decorator that is not understood is taken to run the method that it wraps, and a
    /// call whose overload could not be told to run the only one that takes so many arguments.
    fn method_in(&self, class: ClassId, name: Symbol, site: &Site) -> Option<MethodId> {
        let model = self.model;
        let fits = |&&method: &&MethodId| match model[method].is(Traits::LATE_BOUND) {
            true => model.body(method).marks(None).next().is_some(),
            false => {
                !name.as_str().contains(names::SUFFIX_MARK)
                    && model.signature(method).parameters.len() == site.arguments.len()
            }
        };
        let nearest = |owner: &ClassId| {
            let own = self.namesakes(&site.member).iter().filter(fits).filter(|&&it| model[it].class == Some(*owner));
            Some(Vec::from_iter(own.copied())).filter(|own| !own.is_empty())
        };
        model.method_of(class, name).or_else(|| match model[class].order.iter().find_map(nearest)?[..] {
            [only] => Some(only),
            _ => None,
        })
    }

    /// `class` is that of the method's receiver, if it is known. `None` for an expression that is no call or read.
    pub fn of(&self, method: MethodId, class: Option<ClassId>, expr: ExprId) -> Option<Rc<Site>> {
        let body = self.model.body(method);
        let is_site = matches!(
            body[expr].action,
            Action::Call(_) | Action::Send(..) | Action::SendNext(_) | Action::New(..) | Action::Get(..)
        );
        (is_site || body.label(expr).is_some()).then_some(())?;
        if let Some(known) = self.known.borrow().get(&(method, class, expr)) {
            return Some(known.clone());
        }
        // The origin of an object may lead back here.
        let blank = Site { callees: vec![Callee::default()], ..Site::default() };
        self.known.borrow_mut().insert((method, class, expr), Rc::new(blank));
        let mut site = self.shape(method, expr);
        site.callees = self.callees(method, class, expr, &site);
        site.callees.iter_mut().for_each(|callee| callee.entries = self.entries(&callee.names));
        let site = Rc::new(site);
        self.known.borrow_mut().insert((method, class, expr), site.clone());
        Some(site)
    }

    fn shape(&self, method: MethodId, expr: ExprId) -> Site {
        let (model, body) = (self.model, self.model.body(method));
        let (label, action) = (body.label(expr), body[expr].action);
        let operands = label.map(|label| &*label.operands).filter(|it| !it.is_empty()).unwrap_or(body.arguments(expr));
        let keyword = |(place, &operand): (usize, &ExprId)| match body[operand].action {
            Action::Keyword(name) => (Some(name), operand),
            _ => (label.and_then(|label| label.keywords.iter().find(|it| it.0 == place)).map(|it| it.1), operand),
        };
        let mut arguments = Vec::from_iter(operands.iter().enumerate().map(keyword));
        let has_object = match action {
            _ if let Some(label) = label => label.has_object,
            Action::Call(callee) => model[callee].is(Traits::RECEIVER),
            action => !matches!(action, Action::New(..)),
        };
        Site {
            span: label.map_or_else(|| body.nearest_span(expr), |label| label.span),
            member: member(model, method, expr).map(|name| last_part(name.as_str())).unwrap_or_default(),
            object: (has_object && !arguments.is_empty()).then(|| arguments.remove(0).1),
            is_read: matches!(action, Action::Get(..)) || (action == Action::Unknown && operands.is_empty()),
            arguments,
            callees: Vec::new(),
        }
    }

    fn callee(&self, method: MethodId, class: Option<ClassId>, mut names: Vec<Symbol>) -> Callee {
        names.splice(..0, self.names_of(method));
        let has_code =
            self.is_input(method) && self.model.body(method).root.is_some() && !self.model[method].is(Traits::ABSTRACT);
        Callee { target: has_code.then_some((method, class)), declared: Some(method), names, entries: Vec::new() }
    }

    fn callees(&self, method: MethodId, class: Option<ClassId>, expr: ExprId, site: &Site) -> Vec<Callee> {
        let (model, body) = (self.model, self.model.body(method));
        let is_own = site.object.is_some_and(|object| body[body.peel(object)].action == Action::Receiver);
        let unresolved = |names| vec![Callee { names, ..Callee::default() }];
        let mut names = Vec::new();
        let (name, declared) = match (body[expr].action, body.label(expr)) {
            (Action::Call(callee), _) => return vec![self.callee(callee, class.filter(|_| is_own), names)],
            (Action::New(made, constructor), _) => {
                names.extend(
                    model
                        .ancestry(made)
                        .filter(|it| it.known().is_none_or(|it| it == made))
                        .filter_map(|it| model.source_name(it))
                        .map(|it| Symbol::new(&it)),
                );
                return constructor
                    .map_or_else(|| unresolved(names.clone()), |it| vec![self.callee(it, Some(made), names.clone())]);
            }
            (Action::SendNext(name), _) => {
                let classes = class.or(model[method].class).zip(model[method].class);
                let next = classes.and_then(|(class, after)| model.lookup_after(class, after, name)?.method());
                names.extend(
                    model[method]
                        .class
                        .iter()
                        .flat_map(|&own| self.inherited_names(ClassRef::Known(own), &site.member)),
                );
                return next
                    .map_or_else(|| unresolved(names.clone()), |next| vec![self.callee(next, class, Vec::new())]);
            }
            (Action::Send(name, declared), None) => (name, declared),
            (Action::Get(name, field), _) => {
                names.extend(field.map(|it| join(&model.qualified_class_name(model[it].class), &site.member)));
                (name, None)
            }
            (_, Some(label)) if label.class != ClassRef::Unknown => {
                let is_constructor = label.name.as_str().starts_with("new--");
                let made = || model.source_name(label.class).map(|name| Symbol::new(&name)).into_iter().collect();
                names = if is_constructor { made() } else { self.inherited_names(label.class, &site.member) };
                (label.name, None)
            }
            (_, Some(label)) => {
                for name in label.name.as_str().split('|') {
                    let owner = name.rsplit_once('.').map_or("", |(owner, _)| owner);
                    match (self.find(name.into()), self.find(owner.into())) {
                        (Some(Err(function)), _) if !site.is_read => {
                            return vec![self.callee(function, None, Vec::new())];
                        }
                        (_, Some(Ok(owner)))
                            if site.object.is_none()
                                && !site.is_read
                                && let Some(callee) = self.method_in(owner, "".into(), site) =>
                        {
                            return vec![self.callee(callee, None, Vec::new())];
                        }
                        (_, Some(Ok(owner))) => {
                            names.extend(self.inherited_names(ClassRef::Known(owner), &site.member))
                        }
                        _ if name.starts_with('.') && site.object.is_none() => {
                            names.extend(
                                model[method]
                                    .class
                                    .iter()
                                    .flat_map(|&it| self.inherited_names(ClassRef::Known(it), &site.member)),
                            );
                        }
                        _ => names.extend((!name.starts_with('.')).then(|| Symbol::new(name))),
                    }
                }
                (Symbol::new(&polystat_eo_std::escape(&site.member)), None)
            }
            _ => return unresolved(names),
        };
        let Some(object) = site.object else { return unresolved(names) };
        let origin = self.origins.of(self, method, object);
        names.extend(origin.names.iter().map(|owner| join(owner.as_str(), &site.member)));
        // It is there for the entries that start with a star, where nothing else is known.
        names.push(join("", &site.member));

        let owner = declared.and_then(|declared| model[declared].class);
        let (exact, mut bounds) = match class.filter(|_| is_own) {
            Some(class) => (vec![class], Vec::new()),
            None if origin.is_closed() => (origin.exact.clone(), Vec::new()),
            None => (origin.exact.clone(), owner.map_or(origin.bounds.clone(), |owner| vec![owner])),
        };
        if exact.is_empty()
            && bounds.is_empty()
            && !site.is_read
            && !origin.is_outside
            && model[method].is(Traits::LATE_BOUND | Traits::ENTRY)
        {
            bounds.extend(self.sole_definer(&site.member, &names));
        }
        let narrowest = origin
            .bounds
            .first()
            .filter(|&&it| origin.bounds.len() == 1 && owner.is_some_and(|owner| model.is_subclass(it, owner)));
        let bounds = narrowest.filter(|_| !bounds.is_empty()).map_or(bounds, |&it| vec![it]);
        let open = bounds
            .iter()
            .filter(|&&it| model.is_input(&model[it].origin))
            .flat_map(|&it| model.instantiable(it, MAX_RECEIVERS));
        let mut classes = Vec::from_iter(exact.iter().copied().chain(open));
        classes.retain(|&class| owner.is_none_or(|owner| model.is_subclass(class, owner)));
        classes.sort_unstable();
        classes.dedup();
        names.extend(declared.into_iter().flat_map(|declared| self.names_of(declared)));
        let on = |class: ClassId| {
            let names = [&names[..], &self.inherited_names(ClassRef::Known(class), &site.member)].concat();
            match self.method_in(class, name, site).filter(|&it| site.is_read == model[it].is(Traits::PROPERTY)) {
                Some(callee) => self.callee(callee, Some(class), names),
                None => Callee { names, declared, ..Callee::default() },
            }
        };
        let found = Vec::from_iter(classes.into_iter().map(on));
        if !found.is_empty() {
            return found;
        }
        names.extend(bounds.iter().flat_map(|&bound| self.inherited_names(ClassRef::Known(bound), &site.member)));
        match declared.or_else(|| self.method_in(*bounds.first()?, name, site).filter(|_| !site.is_read)) {
            Some(declared) => vec![self.callee(declared, None, names)],
            None => unresolved(names),
        }
    }

    /// The one class that brings in a method of that name, unless the name is one that collections and strings have.
    fn sole_definer(&self, member: &str, names: &[Symbol]) -> Option<ClassId> {
        let mut first = self.namesakes(member).iter().filter(|&&method| self.model.overridden(method).is_empty());
        let sole = first.next().filter(|_| first.next().is_none())?;
        let is_common = self.roles(&self.entries(names)).any(|(_, entry, _)| entry.is_built_in);
        self.model[*sole].class.filter(|_| !is_common)
    }
}

/// The name of what an expression calls or reads, in EO or as a label has it.
pub fn member(model: &Model, method: MethodId, expr: ExprId) -> Option<Symbol> {
    let body = model.body(method);
    match (body[expr].action, body.label(expr)) {
        (Action::New(class, _), _) => Some(model[class].name),
        (Action::Call(callee), _) if model[callee].is(Traits::CONSTRUCTOR) => {
            model[callee].class.map(|it| model[it].name)
        }
        (Action::Call(callee), _) => Some(model[callee].name),
        (Action::Send(name, _) | Action::SendNext(name) | Action::Get(name, _), _) => Some(name),
        (_, Some(label)) if label.name.as_str().starts_with("new--") => match label.class {
            ClassRef::Known(class) => Some(model[class].name),
            ClassRef::Absent(path) => Some(path),
            ClassRef::Unknown => None,
        },
        (_, label) => label.map(|label| label.name),
    }
}

pub fn last_part(name: &str) -> String {
    names::display(name.rsplit('.').next().unwrap_or(name)).into_owned()
}

/// The first parts of the outside names that the input has.
fn first_parts(model: &Model) -> FxHashSet<&'static str> {
    let methods = Vec::from_iter(model.method_ids().filter(|&method| model.is_input(&model[method].origin)));
    let of_method = |mut all: FxHashSet<Symbol>, &method: &MethodId| {
        let body = model.body(method);
        let parameters = (0..model.signature(method).parameters.len()).map(Some).chain([None]);
        all.extend(body.labels().iter().map(|label| label.name).chain(parameters.flat_map(|it| body.marks(it))));
        all
    };
    let names: FxHashSet<Symbol> = methods.par_iter().fold(FxHashSet::default, of_method).flatten().collect();
    let bases = model.class_ids().flat_map(|class| model.ancestry(class));
    let bases = bases.filter_map(|it| if let ClassRef::Absent(name) = it { Some(name) } else { None });
    names
        .into_iter()
        .chain(bases)
        .flat_map(|name| name.as_str().split('|'))
        .filter_map(|it| it.split('.').next())
        .collect()
}
