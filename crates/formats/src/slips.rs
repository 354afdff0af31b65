//! Warnings about a grammar that is likely not what its author meant.

use cflreach_cfl::{Alphabet, Grammar, Graph, Notation, Symbol};

use crate::advice::{Advice, Keyword};
use crate::{Vocabulary, spelling};

/// How many names a warning lists, and how many terminals get one of their own.
const LISTED: usize = 20;

/// What may be wrong with asking `grammar` of `graph`, in sentences that say what to do. The grammar
/// should be [fitted](crate::fit_grammar) first.
///
/// A grammar may name labels that a graph lacks. That gets a warning only if it leaves no path with an
/// edge, or if the name looks like a typo, like notation, or like a head whose rule is missing. So do
/// rules that the first head never uses. It takes time linear in the labels and the grammar.
///
/// ```
/// use cflreach_formats::cfl::Graph;
/// use cflreach_formats::{Vocabulary, grammar_warnings};
///
/// let graph: Graph = [(0, 1, "load"), (1, 2, "store")].into_iter().collect();
/// let warnings = |rules: &str| grammar_warnings(&rules.parse().unwrap(), &graph, &Vocabulary::default());
/// assert!(warnings("S -> load write")[0].contains("`write`"));
/// assert!(warnings("S -> load | write").is_empty());
/// ```
pub fn grammar_warnings(grammar: &Grammar, graph: &Graph, vocabulary: &Vocabulary) -> Vec<String> {
    grammar_advice(grammar, graph, vocabulary).iter().map(Advice::to_string).collect()
}

/// As [`grammar_warnings`], for a front end to word.
pub fn grammar_advice(grammar: &Grammar, graph: &Graph, vocabulary: &Vocabulary) -> Vec<Advice> {
    let alphabet = Alphabet::new(graph, grammar);
    let mut unused: Vec<_> = alphabet.unused_labels(graph).collect();
    unused.sort_unstable();
    let (matched, unmatched) = grammar.terminals().partition(|&it| alphabet.is_matched(it));
    let slips = Slips { grammar, graph, vocabulary, alphabet, unused, matched, unmatched };
    let mut warnings: Vec<_> = grammar.doubts().map(Advice::from).collect();
    warnings.extend(slips.lone_rule());
    warnings.extend(slips.unreached_heads());
    warnings.extend(slips.shadowed_labels().map(Advice::from));
    if graph.edge_count() > 0 {
        let advice = |&it: &Symbol| {
            slips.advice(it).map(|advice| {
                Advice::from(format!("no label matches `{}`; ", grammar.name(it))).then(advice)
            })
        };
        warnings.extend(slips.unmatched.iter().take(50 * LISTED).filter_map(advice).take(LISTED));
        warnings.extend(slips.empty_answer().map(Advice::from));
    }
    warnings
}

struct Slips<'a> {
    grammar: &'a Grammar,
    graph: &'a Graph,
    vocabulary: &'a Vocabulary,
    alphabet: Alphabet,
    /// The labels that match no terminal, sorted.
    unused: Vec<&'a str>,
    matched: Vec<Symbol>,
    unmatched: Vec<Symbol>,
}

impl<'a> Slips<'a> {
    fn heads(&self) -> impl Iterator<Item = Symbol> {
        self.grammar.symbols().filter(|&symbol| self.grammar.body(symbol).is_some())
    }

    fn names(&self, symbols: impl Iterator<Item = Symbol>) -> impl Iterator<Item = &'a str> {
        symbols.map(|symbol| self.grammar.name(symbol))
    }

    /// `a b` is the rule `a -> b`, though a sequence may be meant.
    fn lone_rule(&self) -> Option<Advice> {
        let (grammar, head) = (self.grammar, self.grammar.name(self.grammar.start()));
        let is_lone = grammar.notation() == Notation::NormalForm && self.heads().count() == 1;
        let text = is_lone.then(|| grammar.to_string())?;
        let has_facts = self.names(grammar.terminals()).any(|name| name == head);
        let is_one_line = text.matches(" | ").count() == usize::from(has_facts);
        let is_recursive = text.split_whitespace().filter(|word| *word == head).count()
            > 1 + usize::from(has_facts);
        (is_one_line && !is_recursive && (has_facts || grammar.terminals().count() == 0)).then(
            || {
                Advice::from(format!(
                    "a line without `->` is a rule in normal form, with the head `{head}`; "
                ))
                .then(Advice::new(
                    "for a sequence of labels, begin with `S ->` or use `{}`",
                    [Keyword::Path.alone()],
                ))
            },
        )
    }

    fn unreached_heads(&self) -> Option<Advice> {
        let grammar = self.grammar;
        let used = grammar.used_symbols(|_| true);
        let start = grammar.name(grammar.start());
        if used.is_empty() {
            return Some(format!(
                "`{start}` derives no word, since none of its recursions ends; add a rule that does"
            ).into());
        }
        let mut unreached =
            self.heads().filter(|head| used.binary_search(head).is_err()).peekable();
        let first = grammar.name(*unreached.peek().filter(|_| !grammar.is_start_named())?);
        let unused = list(self.names(unreached));
        let slip = format!(
            "the start symbol is the first head, `{start}`, whose words never use the rules for {unused}; "
        );
        Some(Advice::from(slip).then(Advice::new(
            "name the one that is meant, as in `{}`",
            [Keyword::Start.is(first)],
        )))
    }

    fn shadowed_labels(&self) -> impl Iterator<Item = String> {
        let is_shadowed = |name: &&str| {
            self.unused.binary_search(name).is_ok() && self.grammar.head(name).is_ok()
        };
        self.names(self.heads()).filter(is_shadowed).take(LISTED).map(|name| {
            format!(
                "`{name}` has a rule, so the edges labelled `{name}` are not walked; \
                rename the rule's head if they should be"
            )
        })
    }

    fn empty_answer(&self) -> Option<String> {
        let (grammar, labels) = (self.grammar, || list(self.graph.label_names()));
        let is_terminal = |symbol: &Symbol| grammar.body(*symbol).is_none();
        let mut lacking = grammar.used_symbols(|_| true);
        lacking.retain(|it| is_terminal(it) && !self.alphabet.is_matched(*it));
        let used = grammar.used_symbols(|terminal| self.alphabet.is_matched(terminal));
        if lacking.is_empty() || used.iter().any(is_terminal) {
            return None;
        }
        let lacking = self.names(lacking.into_iter());
        Some(if self.matched.is_empty() {
            format!(
                "none of the grammar's labels ({}) occurs in the graph, whose labels are: {}",
                list(lacking),
                labels()
            )
        } else {
            let quoted: Vec<_> = lacking.map(|name| format!("`{name}`")).collect();
            let left = if used.is_empty() { "no pair" } else { "only the empty path" };
            format!(
                "no label matches {}, which leaves {left}; the graph's labels are: {}",
                list(quoted.iter().map(String::as_str)),
                labels()
            )
        })
    }

    fn advice(&self, terminal: Symbol) -> Option<Advice> {
        if self.grammar.excluded(terminal).is_some() {
            return None;
        }
        let name = self.grammar.name(terminal);
        let is_number = |name: &str| name.parse::<u32>().is_ok();
        if is_number(name) && !self.graph.label_names().any(is_number) && !self.matched.is_empty() {
            return Some(format!("if it counts repeats, write `a{{{name}}}`").into());
        }
        let other = || {
            self.as_mirror(name).or_else(|| self.as_prefixed(name)).or_else(|| self.as_head(name))
        };
        (self.as_typo(terminal).map(Advice::from))
            .or_else(|| as_notation(name, self.grammar.notation()))
            .or_else(|| other().map(Advice::from))
    }

    fn as_typo(&self, terminal: Symbol) -> Option<String> {
        let (name, unused) = (self.grammar.name(terminal), &self.unused);
        let (own, marks) = name.split_at(stem(name).len());
        let is_numbered =
            |label: &&str| stem(label) == name && label.ends_with(|c: char| c.is_ascii_digit());
        // An RDF label that no terminal uses is a local name.
        let local =
            name.rsplit([':', '/', '#']).next().filter(|_| self.vocabulary.predicates().len() > 0);
        let local = local.map(|local| local.trim_end_matches('>')).filter(|local| *local != name);
        let meant = match spelling::nearest(own, unused.iter().map(|label| stem(label))) {
            _ if !name.contains(char::is_alphanumeric) || name.contains(['!', '[', '{', ',']) => {
                return None;
            }
            Some(near) if near != own => format!("{near}{marks}"),
            _ if unused.iter().any(is_numbered) && self.grammar.notation() != Notation::Path => {
                format!("{name}_i")
            }
            _ if self.grammar.is_indexed(terminal) && unused.contains(&own) => {
                return Some(format!("the graph's `{own}` has no index"));
            }
            _ if let Some(near) =
                local.and_then(|it| spelling::nearest(it, unused.iter().copied())) =>
            {
                format!("<{}>", self.vocabulary.predicate(near)?)
            }
            _ => {
                // Normal forms name a label's own nonterminal after it, in the other case.
                let near = spelling::nearest(name, self.names(self.heads()));
                near.filter(|near| !near.eq_ignore_ascii_case(name))?.to_owned()
            }
        };
        Some(format!("did you mean `{meant}`?"))
    }

    /// Other solvers want each edge mirrored in the file, under a name such as `abar`.
    fn as_mirror(&self, name: &str) -> Option<String> {
        let (own, marks) = name.split_at(stem(name).len());
        let original = ["_bar", "bar", "_inv", "_rev", "^-1", "⁻¹"]
            .iter()
            .find_map(|it| own.strip_suffix(it))?;
        let has_edges = self.graph.label_names().any(|label| stem(label) == original);
        has_edges.then(|| {
            format!("`^{original}{marks}` walks the edges of `{original}{marks}` backwards")
        })
    }

    fn as_prefixed(&self, name: &str) -> Option<String> {
        let (prefix, _) = name.split_once(':').filter(|_| !name.contains(['<', '/']))?;
        (self.vocabulary.predicates().len() > 0 && !self.vocabulary.knows(prefix)).then(|| {
            format!(
                "the graph does not declare the prefix `{prefix}:`, so write the whole \
                IRI in `<>`, or the local name alone"
            )
        })
    }

    /// Whether `name` is written as the heads are, and as no label is.
    fn as_head(&self, name: &str) -> Option<String> {
        let is_capital = |name: &str| name.starts_with(char::is_uppercase);
        let is_bracketed = |name: &str| name.starts_with('<') && !name.contains(':');
        let marks_heads = |style: &dyn Fn(&str) -> bool| {
            style(name)
                && self.names(self.heads()).all(style)
                && !self.graph.label_names().any(style)
        };
        let is_head = self.grammar.notation() != Notation::Path
            && !self.matched.is_empty()
            && (marks_heads(&is_capital) || marks_heads(&is_bracketed));
        is_head.then(|| "it has no rule either, so add one if it is a nonterminal".to_owned())
    }
}

/// What to write, if `name` looks like a piece of another notation.
fn as_notation(name: &str, notation: Notation) -> Option<Advice> {
    let is_any_of = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(name));
    let is_range = name.contains("..") && name.chars().all(|c| c == '.' || c.is_ascii_digit());
    let is_path = notation == Notation::Path;
    let template = if is_range {
        "bounds are written `a{m,n}`, without a star"
    } else if is_any_of(&["eps", "epsilon", "empty", "lambda", "λ", "nil", "%empty", "ɛ"]) {
        if is_path {
            "a path has no empty word, but `a?` may be left out"
        } else {
            "the empty word is `eps`"
        }
    } else if is_any_of(&["_", ".", "any"]) {
        "it is read as one label, and not as notation; any label is `!()`"
    } else if is_path {
        return name
            .contains(['[', ']', ',', ';', '$', '='])
            .then(|| "it is read as one label, and not as notation".into());
    } else if notation == Notation::NormalForm && name.contains(['*', '+', '?', '|']) {
        "a line without `->` is a rule in normal form, which has no signs; write \
            `S -> ...`, or use `{}`"
    } else if name.starts_with('!') {
        "any label but some is `!(a | b)`, and `{}` takes SPARQL's notation"
    } else if name.contains('/')
        && (!name.contains("://") || name.contains(">/") || name.ends_with('/'))
    {
        "a sequence has blanks between its symbols, and `{}` takes SPARQL's notation"
    } else if name.contains(['{', '}']) && name.contains(|c: char| c.is_ascii_digit()) {
        "bounds follow their symbol without blanks, as in `a{2,3} b`"
    } else if !name.contains(|c: char| c.is_ascii_alphanumeric()) && name.chars().count() == 1
        || name.starts_with(['[', '{', '“', '‘', '~'])
        || name.ends_with([']', '}', ',', '.'])
    {
        // Other notations have `[a]`, `{a}`, `“a”`, `a,` and a closing `.`.
        "it is read as one label, and not as notation"
    } else {
        return None;
    };
    Some(Advice::new(template, template.contains("{}").then(|| Keyword::Path.alone())))
}

/// A label or a terminal without its index and its mark of reversal.
fn stem(name: &str) -> &str {
    let unnumbered = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let name = unnumbered.strip_suffix("--").or(unnumbered.strip_suffix('_')).unwrap_or(name);
    ["_i", "_r"].iter().fold(name, |name, mark| name.strip_suffix(mark).unwrap_or(name))
}

/// The first of `names` with commas between them, and how many more there are.
#[doc(hidden)]
pub fn list<'a>(mut names: impl Iterator<Item = &'a str>) -> String {
    let listed = names.by_ref().take(LISTED).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => listed,
        more => format!("{listed} and {more} more"),
    }
}
