//! The bounds that a search has come to, each with the earlier ones that it follows from.

use smallvec::SmallVec;

use super::circuit::View;
use crate::term::Range;

/// The inequalities that are added up to explain one contradiction.
const MAX_SUMMANDS: usize = 48;
const MAX_FACTOR: i128 = 1 << 60;
/// A bound beyond this stands for none.
pub const LOOSE: i128 = Range::ALL.high / 2;

/// That a view is at most a number.
pub type Bound = (View, i128);

/// A place in the trail, from 1. What holds from the start is at 0.
pub type Place = u32;

/// The places of some bounds that cannot all hold.
pub struct Conflict(pub Vec<Place>);

/// That a view is at most the sum of two others and a number, once it and the first of them are multiplied.
#[derive(Clone, Copy)]
pub struct Inequality {
    pub summands: [View; 2],
    pub factors: [i64; 2],
    pub offset: i128,
}

pub struct Step {
    pub view: View,
    pub limit: i128,
    /// The step that this one tightens.
    previous: Place,
    /// Where its causes start. The first two are those of the summands, if it has an inequality.
    causes: u32,
    inequality: Option<Inequality>,
}

pub struct Trail<'c> {
    initial: &'c [i128],
    limits: Vec<i128>,
    latest: Vec<Place>,
    pub steps: Vec<Step>,
    causes: Vec<Place>,
}

impl<'c> Trail<'c> {
    pub fn new(initial: &'c [i128]) -> Self {
        let mut steps = Vec::with_capacity(initial.len() / 2);
        steps.push(Step { view: View::ZERO, limit: 0, previous: 0, causes: 0, inequality: None });
        Self { initial, limits: initial.to_vec(), latest: vec![0; initial.len()], steps, causes: Vec::new() }
    }

    #[inline(always)]
    pub fn limit(&self, view: View) -> i128 {
        self.limits[view.index()]
    }

    pub fn range(&self, view: View) -> Range {
        Range { low: -self.limit(-view), high: self.limit(view) }
    }

    #[inline(always)]
    pub fn holds(&self, truth: View) -> bool {
        self.limit(-truth) < 0
    }

    /// Where a view got its present limit.
    #[inline(always)]
    pub fn place(&self, view: View) -> Place {
        self.latest[view.index()]
    }

    fn limit_at(&self, view: View, place: Place) -> i128 {
        if place == 0 { self.initial[view.index()] } else { self.steps[place as usize].limit }
    }

    /// Where a bound that holds first did.
    pub fn first_place(&self, (view, limit): Bound) -> Place {
        let mut place = self.place(view);
        while place != 0 && self.limit_at(view, self.steps[place as usize].previous) <= limit {
            place = self.steps[place as usize].previous;
        }
        place
    }

    /// How often a view has been tightened from a place on, up to `most`.
    pub fn changes_since(&self, view: View, start: Place, most: usize) -> usize {
        let places = std::iter::successors(Some(self.place(view)), |&place| Some(self.steps[place as usize].previous));
        places.take_while(|&place| place >= start).take(most).count()
    }

    pub fn causes(&self, place: Place) -> &[Place] {
        let end = self.steps.get(place as usize + 1).map_or(self.causes.len(), |next| next.causes as usize);
        &self.causes[self.steps[place as usize].causes as usize..end]
    }

    #[inline(always)]
    pub fn is_news(&self, (view, limit): Bound) -> bool {
        limit < self.limit(view) && limit.abs() < LOOSE
    }

    /// Adds a bound that is news.
    pub fn push(&mut self, bound: Bound, inequality: Option<Inequality>, causes: &[Place]) -> Result<(), Conflict> {
        let ((view, limit), place) = (bound, self.steps.len() as Place);
        self.steps.push(Step { view, limit, previous: self.place(view), causes: self.causes.len() as u32, inequality });
        self.causes.extend(inequality.iter().flat_map(|it| it.summands).map(|it| self.latest[it.index()]));
        self.causes.extend_from_slice(causes);
        (self.limits[view.index()], self.latest[view.index()]) = (limit, place);
        if limit + self.limit(-view) >= 0 {
            return Ok(());
        }
        let plain = || Conflict(vec![place, self.first_place((-view, -limit - 1))]);
        let Conflict(mut places) = self.add_up(place).unwrap_or_else(plain);
        // That the new bound cannot hold is known, and the lesson must be about what led to it.
        if let Some(own) = places.iter().position(|&it| it == place) {
            places.splice(own..=own, self.causes(place).iter().copied());
        }
        Err(Conflict(places))
    }

    pub fn truncate(&mut self, length: usize) {
        for place in (length..self.steps.len()).rev() {
            let Step { view, previous, causes, .. } = self.steps[place];
            (self.limits[view.index()], self.latest[view.index()]) = (self.limit_at(view, previous), previous);
            self.causes.truncate(causes as usize);
        }
        self.steps.truncate(length);
    }

    /// Adds up the inequalities behind a step, and sees whether the sum can hold. The variables that cancel out are
    /// then no part of the conflict, so one conflict does for all their values.
    pub fn add_up(&self, start: Place) -> Option<Conflict> {
        // The views, each times its factor, and the constant add up to at least zero.
        let mut sum = SmallVec::<[(View, i128); 8]>::new();
        let add = |sum: &mut SmallVec<_>, view: View, factor: i128| {
            let known = sum.iter().position(|known: &(View, i128)| known.0.gate() == view.gate());
            let (known, had) = known.map_or((view, 0), |place| sum.swap_remove(place));
            let total = factor + if known == view { had } else { -had };
            sum.extend((total != 0).then_some((if total > 0 { view } else { -view }, total.abs())));
        };
        let (mut constant, mut places, mut before) = (0_i128, Vec::new(), start + 1);
        let view = self.steps[start as usize].view;
        sum.extend([(view, 1), (-view, 1)]);
        for _ in 0..MAX_SUMMANDS {
            let is_linear = |place: Place| place < before && self.steps[place as usize].inequality.is_some();
            let linear = (0..sum.len()).filter(|&index| is_linear(self.place(sum[index].0)));
            let Some(index) = linear.max_by_key(|&index| self.place(sum[index].0)) else { break };
            let (view, factor) = sum.swap_remove(index);
            before = self.place(view);
            let Inequality { summands: [a, b], factors, offset } = self.steps[before as usize].inequality?;
            let [own, first] = factors.map(i128::from);
            let scaled =
                constant.checked_mul(own).zip(offset.checked_mul(factor)).and_then(|it| it.0.checked_add(it.1));
            let fits = sum.iter().all(|term| term.1 * own < MAX_FACTOR) && factor * first < MAX_FACTOR;
            let Some(scaled) = scaled.filter(|_| fits) else { break };
            constant = scaled;
            sum.iter_mut().for_each(|term| term.1 *= own);
            places.extend_from_slice(&self.causes(before)[2..]);
            add(&mut sum, a, factor * first);
            add(&mut sum, b, factor * i128::from(b != View::ZERO));
        }
        let mut greatest = constant;
        for &(view, factor) in &sum {
            (self.limit(view) < LOOSE).then_some(())?;
            greatest = greatest.checked_add(self.limit(view).checked_mul(factor)?)?;
        }
        let mut slack = Some(!greatest).filter(|&slack| (0..LOOSE).contains(&slack))?;
        sum.sort_unstable_by_key(|&(view, _)| std::cmp::Reverse(self.place(view)));
        for (view, factor) in sum {
            let place = self.first_place((view, self.limit(view) + slack / factor));
            slack -= (self.limit_at(view, place) - self.limit(view)) * factor;
            places.push(place);
        }
        Some(Conflict(places))
    }
}
