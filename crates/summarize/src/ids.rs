//! Typed numbers for the parts of a machine.

macro_rules! dense_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            /// Its number. A builder counts from 0, in the order in which they were added.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

dense_id! {
    /// A component of a recursive state machine: one procedure.
    Component
}
dense_id! {
    /// A box of a recursive state machine: one place where a component calls a component.
    CallBox
}
dense_id! {
    /// A control state of a pushdown system.
    State
}
dense_id! {
    /// A stack symbol of a pushdown system.
    Symbol
}

/// The id of the next item of a list that has `length` items.
pub(crate) fn next_id(length: usize) -> u32 {
    u32::try_from(length).ok().filter(|&id| id < u32::MAX).expect("ids are limited to 32 bits")
}
