//! A context, and the solver and the models that live in it.
//!
//! The calls are safe because each handle is checked when it is made, and borrows its context, which one thread owns.

use std::ffi::{CStr, CString};

use crate::Expr;
use crate::api::{Api, Handle, api};

/// It keeps every expression until it is dropped.
pub struct Context {
    pub(crate) api: &'static Api,
    pub(crate) raw: Handle,
}

pub struct Solver<'c> {
    context: &'c Context,
    raw: Handle,
}

pub struct Model<'c> {
    context: &'c Context,
    raw: Handle,
}

/// A parameter of Z3, by its name.
pub enum Setting {
    Number(&'static CStr, u32),
    Off(&'static CStr),
}

pub enum Answer<'c> {
    Satisfiable(Model<'c>),
    Unsatisfiable,
    Unknown,
}

impl Context {
    /// The first one loads Z3, or else ends the process with status 2.
    pub fn open() -> Self {
        let api = api();
        unsafe {
            let config = (api.Z3_mk_config)();
            let raw = (api.Z3_mk_context)(config);
            (api.Z3_del_config)(config);
            assert!(!raw.is_null(), "Z3 could not make a context");
            // Z3's own handler ends the process.
            (api.Z3_set_error_handler)(raw, None);
            Self { api, raw }
        }
    }

    pub fn truth(&self, value: bool) -> Expr<'_> {
        let make = if value { self.api.Z3_mk_true } else { self.api.Z3_mk_false };
        Expr::new(self, unsafe { make(self.raw) })
    }

    pub fn number(&self, value: i128) -> Expr<'_> {
        let digits = CString::new(value.to_string()).expect("a number has no zero byte");
        Expr::new(self, unsafe { (self.api.Z3_mk_numeral)(self.raw, digits.as_ptr(), self.integers()) })
    }

    /// The integer variable of this number.
    pub fn variable(&self, number: i32) -> Expr<'_> {
        let name = self.checked(unsafe { (self.api.Z3_mk_int_symbol)(self.raw, number) });
        Expr::new(self, unsafe { (self.api.Z3_mk_const)(self.raw, name, self.integers()) })
    }

    pub fn solver(&self, tactic: &CStr, settings: &[Setting]) -> Solver<'_> {
        let &Self { api, raw } = self;
        unsafe {
            let tactic = self.checked((api.Z3_mk_tactic)(raw, tactic.as_ptr()));
            (api.Z3_tactic_inc_ref)(raw, tactic);
            let solver = Solver { context: self, raw: self.checked((api.Z3_mk_solver_from_tactic)(raw, tactic)) };
            (api.Z3_solver_inc_ref)(raw, solver.raw);
            (api.Z3_tactic_dec_ref)(raw, tactic);

            let symbol = |name: &CStr| self.checked((api.Z3_mk_string_symbol)(raw, name.as_ptr()));
            let params = self.checked((api.Z3_mk_params)(raw));
            (api.Z3_params_inc_ref)(raw, params);
            // Z3 would otherwise take an interrupt for itself, and the run would go on.
            for setting in settings.iter().chain([&Setting::Off(c"ctrl_c")]) {
                match *setting {
                    Setting::Number(name, value) => (api.Z3_params_set_uint)(raw, params, symbol(name), value),
                    Setting::Off(name) => (api.Z3_params_set_bool)(raw, params, symbol(name), false),
                }
            }
            (api.Z3_solver_set_params)(raw, solver.raw, params);
            self.expect_success();
            (api.Z3_params_dec_ref)(raw, params);
            solver
        }
    }

    fn integers(&self) -> Handle {
        self.checked(unsafe { (self.api.Z3_mk_int_sort)(self.raw) })
    }

    /// What the latest call made.
    pub(crate) fn checked(&self, made: Handle) -> Handle {
        self.expect_success();
        made
    }

    /// Panics with Z3's message if the latest call failed.
    fn expect_success(&self) {
        let code = unsafe { (self.api.Z3_get_error_code)(self.raw) };
        if code != 0 {
            let message = unsafe { CStr::from_ptr((self.api.Z3_get_error_msg)(self.raw, code)) };
            panic!("Z3: {}", message.to_string_lossy());
        }
    }
}

impl<'c> Solver<'c> {
    pub fn assert(&self, truth: Expr<'c>) {
        let context = self.context;
        unsafe { (context.api.Z3_solver_assert)(context.raw, self.raw, truth.within(context)) };
        context.expect_success();
    }

    pub fn check(&self) -> Answer<'c> {
        let context = self.context;
        match unsafe { (context.api.Z3_solver_check)(context.raw, self.raw) } {
            -1 => Answer::Unsatisfiable,
            1 => {
                let raw = unsafe { (context.api.Z3_solver_get_model)(context.raw, self.raw) };
                if raw.is_null() {
                    return Answer::Unknown;
                }
                unsafe { (context.api.Z3_model_inc_ref)(context.raw, raw) };
                Answer::Satisfiable(Model { context, raw })
            }
            _ => Answer::Unknown,
        }
    }
}

impl<'c> Model<'c> {
    /// `None` if it does not fit. A variable that the model leaves open is given a value.
    pub fn value(&self, integer: Expr<'c>) -> Option<i64> {
        let &Context { api, raw } = self.context;
        let (mut numeral, mut value) = (std::ptr::null_mut(), 0);
        let fits = unsafe {
            (api.Z3_model_eval)(raw, self.raw, integer.within(self.context), true, &mut numeral)
                && (api.Z3_get_numeral_int64)(raw, numeral, &mut value)
        };
        fits.then_some(value)
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        unsafe { (self.api.Z3_del_context)(self.raw) }
    }
}

impl Drop for Solver<'_> {
    fn drop(&mut self) {
        unsafe { (self.context.api.Z3_solver_dec_ref)(self.context.raw, self.raw) }
    }
}

impl Drop for Model<'_> {
    fn drop(&mut self) {
        unsafe { (self.context.api.Z3_model_dec_ref)(self.context.raw, self.raw) }
    }
}
