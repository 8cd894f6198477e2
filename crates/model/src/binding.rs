//! Matches the arguments of a call with the parameters of its callee.

use polystat_eo::Symbol;

use crate::{Action, Body, ExprId, MethodId, Model, Passing, Signature, Traits};

/// Why a call cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mismatch {
    TooMany {
        given: usize,
        most: usize,
    },
    UnknownKeyword(Symbol),
    /// The parameter gets an argument by position and another by name.
    Twice(Symbol),
    Missing(Symbol),
}

/// Arguments are told by their positions in the call.
pub struct Binding {
    /// The argument of each parameter.
    pub given: Vec<Option<usize>>,
    /// The positional ones that are left over.
    pub rest: Vec<usize>,
    /// A spread argument may fill any parameter that has none.
    pub is_spread: bool,
}

impl Signature {
    /// How a call that is followed binds. `forms` has the action of each argument, where the call writes it out.
    pub fn bind(&self, forms: impl IntoIterator<Item = Option<Action>>) -> Result<Binding, Mismatch> {
        let is_cut = self.drops_surplus && self.parameters.iter().all(|it| it.passing == Passing::Positional);
        self.bind_all(forms.into_iter().take(if is_cut { self.parameters.len() } else { usize::MAX }))
    }

    fn bind_all(&self, forms: impl IntoIterator<Item = Option<Action>>) -> Result<Binding, Mismatch> {
        let parameters = &self.parameters;
        let has = |passing| parameters.iter().any(|parameter| parameter.passing == passing);
        let is_single = |place: usize| matches!(parameters[place].passing, Passing::Positional | Passing::KeywordOnly);
        let mut binding = Binding { given: vec![None; parameters.len()], rest: Vec::new(), is_spread: false };
        let mut next = 0;
        for (position, form) in forms.into_iter().enumerate() {
            match form {
                Some(Action::Spread) => binding.is_spread = true,
                Some(Action::Keyword(name)) => {
                    match (0..parameters.len()).find(|&place| parameters[place].name == name && is_single(place)) {
                        Some(place) if place >= next => binding.given[place] = Some(position),
                        // A parameter that only takes a position leaves its name to the other keywords.
                        _ if has(Passing::RestKeywords) => {}
                        Some(_) => return Err(Mismatch::Twice(name)),
                        None => return Err(Mismatch::UnknownKeyword(name)),
                    }
                }
                _ if binding.is_spread => {}
                _ if parameters.get(next).is_some_and(|parameter| parameter.passing == Passing::Positional) => {
                    binding.given[next] = Some(position);
                    next += 1;
                }
                _ => binding.rest.push(position),
            }
        }
        if !binding.rest.is_empty() && !has(Passing::Rest) {
            return Err(Mismatch::TooMany { given: next + binding.rest.len(), most: next });
        }
        let is_missing = |&place: &usize| {
            !binding.is_spread
                && is_single(place)
                && binding.given[place].is_none()
                && parameters[place].default.is_none()
        };
        match (0..parameters.len()).find(is_missing) {
            Some(place) => Err(Mismatch::Missing(parameters[place].name)),
            None => Ok(binding),
        }
    }
}

impl Model {
    /// The arguments of a call of `callee`, without its receiver, and how they bind.
    pub fn bind<'b>(
        &self,
        body: &'b Body,
        call: ExprId,
        callee: MethodId,
    ) -> (&'b [ExprId], Result<Binding, Mismatch>) {
        let has_receiver = self[callee].is(Traits::RECEIVER) && !matches!(body[call].action, Action::New(..));
        let arguments = body.arguments(call).get(usize::from(has_receiver)..).unwrap_or_default();
        (arguments, self.signature(callee).bind_all(arguments.iter().map(|&argument| Some(body[argument].action))))
    }
}
