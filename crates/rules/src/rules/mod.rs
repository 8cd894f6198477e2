pub mod direct_state_access;
pub mod division_by_zero;
pub mod infinite_recursion;
pub mod liskov_principle;
pub mod mutual_recursion;
pub mod unjustified_assumption;
