//! Sentences that name options, which each front end spells in its own way. No part of the stable API.

use std::fmt::{self, Display};

/// An option of the command, which is also a keyword of Python.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs)]
pub enum Keyword {
    Attribute,
    Columns,
    Comments,
    Decimal,
    DefaultWeight,
    Direction,
    Encoding,
    Format,
    From,
    Header,
    Invisible,
    MaxMemory,
    MaxSteps,
    Method,
    Path,
    Quotes,
    Separator,
    Start,
    Undirected,
    VertexNames,
    VertexData,
    Unknown,
}

impl Keyword {
    /// Its words in lower case, with `joint` between them.
    pub fn name(self, joint: char) -> String {
        let mut name = String::new();
        for letter in format!("{self:?}").chars() {
            name.extend((letter.is_uppercase() && !name.is_empty()).then_some(joint));
            name.push(letter.to_ascii_lowercase());
        }
        name
    }

    /// With this value.
    pub fn is(self, value: impl Display) -> Setting {
        Setting { keyword: self, value: Some(value.to_string()) }
    }

    /// Without a value.
    pub fn alone(self) -> Setting {
        Setting { keyword: self, value: None }
    }
}

/// An option, perhaps with a value. It is displayed as it is typed in a shell.
#[derive(Clone, Debug)]
#[expect(missing_docs)]
pub struct Setting {
    pub keyword: Keyword,
    pub value: Option<String>,
}

impl Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "--{}", self.keyword.name('-'))?;
        match &self.value {
            Some(sign) if self.keyword == Keyword::Separator && sign.chars().count() == 1 => {
                write!(f, " '{sign}'")
            }
            Some(value) => write!(f, " {value}"),
            None => Ok(()),
        }
    }
}

/// A sentence whose settings are kept apart from its text, so that nothing that it quotes from a file
/// is taken for an option. It is displayed for the command.
#[derive(Clone, Debug, Default)]
pub struct Advice {
    parts: Vec<(String, Vec<Setting>)>,
}

impl Advice {
    /// `template` has a `{}` for each of `settings`. Those with nothing between them are given together.
    pub fn new(template: &'static str, settings: impl IntoIterator<Item = Setting>) -> Self {
        let (mut parts, mut settings) =
            (Vec::<(String, Vec<Setting>)>::new(), settings.into_iter());
        for text in template.split("{}") {
            match parts.last_mut() {
                Some((_, together)) if text.is_empty() => together.extend(settings.next()),
                _ => parts.push((text.to_owned(), Vec::from_iter(settings.next()))),
            }
        }
        Self { parts }
    }

    /// This, and `more` right after it.
    #[must_use]
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        self.parts.extend(more.into().parts);
        self
    }

    /// Each stretch of text, with the settings that follow it.
    pub fn parts(&self) -> impl Iterator<Item = (&str, &[Setting])> {
        self.parts.iter().map(|(text, settings)| (&**text, &**settings))
    }

    /// The same, with `change` made to all of its text and values.
    pub(crate) fn map(mut self, change: impl Fn(&str) -> String) -> Self {
        for (text, settings) in &mut self.parts {
            let values = settings.iter_mut().filter_map(|setting| setting.value.as_mut());
            values.chain([text]).for_each(|text| *text = change(text));
        }
        self
    }
}

impl<T: Into<String>> From<T> for Advice {
    fn from(text: T) -> Self {
        Self { parts: vec![(text.into(), Vec::new())] }
    }
}

impl Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.parts().try_for_each(|(text, settings)| {
            write!(f, "{text}{}", Vec::from_iter(settings.iter().map(Setting::to_string)).join(" "))
        })
    }
}

impl std::error::Error for Advice {}
