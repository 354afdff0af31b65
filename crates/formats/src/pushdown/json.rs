//! Shapes of JSON that serde's derives do not give with good messages.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::Fault;

pub(super) fn parse<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T, Fault> {
    serde_json::from_str(text).map_err(|error| match locate(text, &error) {
        (Some(at), message) => Fault::at(at, message),
        (None, message) => Fault::anywhere(message),
    })
}

/// The part of `text` that begins at its `error`, and what is wrong there.
pub(crate) fn locate<'a>(text: &'a str, error: &serde_json::Error) -> (Option<&'a str>, String) {
    let (line, message) = (text.split('\n').nth(error.line().wrapping_sub(1)), error.to_string());
    let at = line.map(|line| &line[line.floor_char_boundary(error.column().saturating_sub(1))..]);
    (at, message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause).to_owned())
}

/// A string. Unless it has escapes it is borrowed, so that a fault can point at it.
#[derive(Deserialize, PartialEq, Eq, Hash)]
pub(crate) struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

impl Deref for Name<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

/// A name or a number.
#[derive(PartialEq, Eq, Hash)]
pub(crate) enum Key<'a> {
    Name(Name<'a>),
    Number(u64),
}

impl Key<'_> {
    pub(crate) fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Name(name) => Cow::Borrowed(name),
            Self::Number(number) => number.to_string().into(),
        }
    }
}

impl<'de: 'a, 'a> Deserialize<'de> for Key<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = Key<'de>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a name or a number")
            }

            fn visit_u64<E: de::Error>(self, number: u64) -> Result<Self::Value, E> {
                Ok(Key::Number(number))
            }

            fn visit_borrowed_str<E: de::Error>(self, name: &'de str) -> Result<Self::Value, E> {
                Ok(Key::Name(Name(name.into())))
            }

            fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
                Ok(Key::Name(Name(name.to_owned().into())))
            }
        }

        deserializer.deserialize_any(Either)
    }
}

/// The members of an object or the elements of an array, in the file's order, repeats included.
pub(crate) struct Entries<'a, T>(pub(crate) Vec<(Key<'a>, T)>);

impl<'de: 'a, 'a, T: Deserialize<'de>> Deserialize<'de> for Entries<'a, T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Each<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Each<T> {
            type Value = Vec<(Key<'de>, T)>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object or an array")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect()
            }

            fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Self::Value, A::Error> {
                let elements = Vec::deserialize(SeqAccessDeserializer::new(seq))?;
                Ok((0..).map(Key::Number).zip(elements).collect())
            }
        }

        deserializer.deserialize_any(Each(PhantomData)).map(Entries)
    }
}

/// One object, or an array of them.
pub(super) struct OneOrMany<T>(pub(super) Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for OneOrMany<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Objects<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Objects<T> {
            type Value = Vec<T>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("an object or an array of objects")
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
                Ok(vec![T::deserialize(MapAccessDeserializer::new(map))?])
            }

            fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Self::Value, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(seq))
            }
        }

        deserializer.deserialize_any(Objects(PhantomData)).map(OneOrMany)
    }
}
