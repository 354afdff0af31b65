//! The exception for each error of the libraries.

use cflreach::cfl::GrammarError;
use cflreach::{Exhausted, Limit, formats};
use cflreach_frontend::{Advice, Keyword, LimitReached, Setting};
use pyo3::exceptions::{PyMemoryError, PyTimeoutError};
use pyo3::{PyErr, import_exception};

import_exception!(cflreach._errors, InputError);
import_exception!(cflreach._errors, LimitError);

pub(crate) fn exception(error: impl Into<anyhow::Error>) -> PyErr {
    let error = error.into();
    if let Some(exhausted) = error.chain().find_map(|cause| cause.downcast_ref::<Exhausted>()) {
        return match exhausted.limit() {
            Limit::Memory => PyMemoryError::new_err(exhausted.to_string()),
            Limit::Time => PyTimeoutError::new_err(exhausted.to_string()),
            _ => LimitError::new_err(exhausted.to_string()),
        };
    }
    let message = Vec::from_iter(error.chain().map(|cause| {
        let in_file = cause.downcast_ref().map(formats::Error::advice);
        let own = cause.downcast_ref().or(cause.downcast_ref().map(|LimitReached(it)| it));
        in_file.as_ref().or(own).map_or_else(|| cause.to_string(), worded)
    }))
    .join(": ");
    let error = error
        .downcast::<cflreach::datalog::Error>()
        .map_or_else(|other| other, |it| formats::Error::from(it).into());
    let in_file = error.downcast_ref::<formats::Error>();
    if error.is::<LimitReached>()
        || in_file.is_some_and(formats::Error::is_limit)
        || error.downcast_ref().is_some_and(GrammarError::is_limit)
    {
        return LimitError::new_err(message);
    }
    match in_file {
        Some(error) => {
            let excerpt = error.excerpt().map(String::from);
            InputError::new_err((message, error.file().to_owned(), error.line(), excerpt))
        }
        None => InputError::new_err(message),
    }
}

/// `advice`, with its options as keyword arguments.
pub(crate) fn worded(advice: &Advice) -> String {
    let part = |(text, settings): (&str, &[Setting])| {
        let quote = if settings.is_empty() || text.ends_with('`') { "" } else { "`" };
        format!("{text}{quote}{}{quote}", Vec::from_iter(settings.iter().map(argument)).join(", "))
    };
    advice.parts().map(part).collect()
}

fn argument(Setting { keyword, value }: &Setting) -> String {
    let name = keyword.name('_');
    match (keyword, value.as_deref()) {
        (Keyword::From, _) => "source=".into(),
        (Keyword::Undirected, _) | (Keyword::Header | Keyword::Comments, Some("yes")) => {
            name + "=True"
        }
        (Keyword::Header | Keyword::Comments, Some(_)) => name + "=False",
        (Keyword::DefaultWeight, Some(number)) => format!("{name}={number}"),
        (_, Some(text)) => format!("{name}='{}'", text.replace('\\', "\\\\").replace('\'', "\\'")),
        (_, None) => name + "=",
    }
}
