//! A type for each kind of id, and tables that only the right kind can index.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// A small number that names one of a kind of thing. Declare one with `id_type!`.
pub trait Id: Copy {
    /// The id with this number.
    fn from_u32(number: u32) -> Self;

    /// Its number.
    fn to_u32(self) -> u32;

    /// Its number, as a position in a slice.
    #[inline]
    fn index(self) -> usize {
        self.to_u32() as usize
    }
}

/// Declares [`Id`] types, each of which is a `u32` at run time.
#[macro_export]
macro_rules! id_type {
    ($($(#[$doc:meta])* $visibility:vis struct $name:ident;)+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $crate::Id for $name {
            #[inline]
            fn from_u32(number: u32) -> Self {
                Self(number)
            }

            #[inline]
            fn to_u32(self) -> u32 {
                self.0
            }
        }
    )+};
}

/// A value for each id from 0 up.
#[derive(Clone)]
pub struct IdVec<I, T> {
    values: Vec<T>,
    id: PhantomData<fn(I) -> I>,
}

impl<I: Id, T> IdVec<I, T> {
    /// `value` for each of the first `len` ids.
    pub fn filled(len: usize, value: T) -> Self
    where
        T: Clone,
    {
        vec![value; len].into()
    }

    /// How many ids have a value.
    #[inline]
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// The id that [`push`](Self::push) will give next.
    #[inline]
    pub fn next_id(&self) -> I {
        I::from_u32(self.values.len() as u32)
    }

    /// Whether no id has a value.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Gives `value` to the next id, and returns that id.
    #[inline]
    pub fn push(&mut self, value: T) -> I {
        self.values.push(value);
        I::from_u32(self.values.len() as u32 - 1)
    }

    /// The value of `id`, if the table reaches that far.
    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.values.get(id.index())
    }

    /// The value of `id`, if the table reaches that far.
    #[inline]
    pub fn get_mut(&mut self, id: I) -> Option<&mut T> {
        self.values.get_mut(id.index())
    }

    /// The value of `id`, for which the table grows if it must.
    #[inline]
    pub fn grown(&mut self, id: I) -> &mut T
    where
        T: Default,
    {
        self.grow_to(id.index() + 1);
        &mut self.values[id.index()]
    }

    /// Gives the default value to each of the first `len` ids that has none.
    #[inline]
    pub fn grow_to(&mut self, len: usize)
    where
        T: Default,
    {
        if len > self.values.len() {
            self.values.resize_with(len, T::default);
        }
    }

    /// The ids that have a value, in ascending order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> + Clone + use<I, T> {
        (0..self.values.len() as u32).map(I::from_u32)
    }

    /// Each id with its value, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        self.ids().zip(&self.values)
    }

    /// The values, by ascending id.
    #[inline]
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The values, by ascending id.
    #[inline]
    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    /// The bytes of the values, without what they hold on the heap themselves.
    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.values)
    }
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IdVec<I, T> {
    fn from(values: Vec<T>) -> Self {
        Self { values, id: PhantomData }
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Vec::from_iter(values).into()
    }
}

impl<I, T: fmt::Debug> fmt::Debug for IdVec<I, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.values.fmt(f)
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.values[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.values[id.index()]
    }
}

/// For some ids of one kind, an id of another kind. It takes four bytes for each key up to the
/// largest.
#[derive(Clone, Debug)]
pub struct IdMap<K, V> {
    /// The number of the value plus one, or 0. The system hands out zeros without touching
    /// memory, so a large map of which little is used costs little.
    numbers: IdVec<K, u32>,
    value: PhantomData<fn(V) -> V>,
}

impl<K: Id, V: Id> IdMap<K, V> {
    /// An empty map with room for the first `keys` ids. It grows if it is given larger ones.
    pub fn with_room(keys: usize) -> Self {
        Self { numbers: IdVec::filled(keys, 0), value: PhantomData }
    }

    /// The value of `key`, if it has one.
    #[inline]
    pub fn get(&self, key: K) -> Option<V> {
        self.numbers.get(key)?.checked_sub(1).map(V::from_u32)
    }

    /// Makes `value` the value of `key`.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) {
        *self.numbers.grown(key) = value.to_u32() + 1;
    }

    /// The value of `key`, which `make` gives if there is none yet.
    #[inline]
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> V {
        let number = self.numbers.grown(key);
        if *number == 0 {
            *number = make().to_u32() + 1;
        }
        V::from_u32(*number - 1)
    }

    /// The keys that have a value, in ascending order.
    pub fn keys(&self) -> impl Iterator<Item = K> + '_ {
        self.numbers.iter().filter(|(_, number)| **number != 0).map(|(key, _)| key)
    }

    /// The bytes held on the heap.
    pub fn heap_bytes(&self) -> usize {
        self.numbers.heap_bytes()
    }
}

impl<K: Id, V: Id> Default for IdMap<K, V> {
    fn default() -> Self {
        Self::with_room(0)
    }
}
