//! Programs as people write them, a statement a line.
//!
//! | Line | Meaning |
//! |---|---|
//! | `fn f(a, b)` | Begins a function, which must end in a `return`. One that is only called is in a library |
//! | `var x` | Declares x |
//! | `x = 7`, `x = y`, `x = 2 * y + 1` | A linear assignment |
//! | `x = y + z` | Any other |
//! | `f(y)`, `x = f(y, z)` | A call |
//! | `if` … `end`, `while` … `end` | A branch or a loop, which may be taken or not |
//! | `return`, `return x` | |

use super::{Code, Function, Kind, Variable};

impl Code {
    /// It panics on a slip, since the examples' programs are fixed.
    pub(crate) fn from_source(text: &str) -> Self {
        let (mut code, mut function, mut blocks) = (Self::default(), 0, Vec::new());
        for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
            let words = line.split([' ', '(', ')', ',']).filter(|word| !word.is_empty());
            let (words, at) = (Vec::from_iter(words), code.statements().end);
            if let ["fn", name, parameters @ ..] = &words[..] {
                function = code.function_or_new(name);
                code.owners.push((at, function));
                let own = &mut code.functions[function as usize];
                (own.entry, own.parameters) = (Some(at), parameters.len() as u32);
                own.variables = parameters.iter().map(|&name| name.into()).collect();
                continue;
            }
            let (assigned, value) = match &words[..] {
                [name, "=", value @ ..] | [value @ .., name]
                    if line.contains('=') || words[0] == "var" =>
                {
                    (code.variable(function, name), value)
                }
                value => (0, value),
            };
            let number = |word: &str| word.parse().expect("a number");
            let (mut next, linear) =
                (vec![at + 1], |factor, offset| Kind::Linear { factor, offset });
            let (kind, read) = match *value {
                [callee, ..] if line.ends_with(')') => {
                    (Kind::Call { callee: code.function_or_new(callee) }, value[1..].to_vec())
                }
                ["var"] => (Kind::Declare, vec![]),
                ["return", ..] => {
                    next.clear();
                    (Kind::Return, value[1..].to_vec())
                }
                [word @ ("if" | "while")] => {
                    blocks.push((at, word == "while"));
                    // The block's end will put itself in place of this.
                    next.push(at);
                    (Kind::Assign, vec![])
                }
                ["end"] => {
                    let (head, is_loop) = blocks.pop().expect("a block to end");
                    code.lists[code.statements[head as usize].bounds[2] as usize - 1] = at;
                    next.extend(is_loop.then_some(head));
                    (Kind::Assign, vec![])
                }
                [word] => {
                    word.parse().map_or((linear(1, 0), vec![word]), |it| (linear(0, it), vec![]))
                }
                [factor, "*", name, "+", offset] => {
                    (linear(number(factor), number(offset)), vec![name])
                }
                _ => (Kind::Assign, value.iter().copied().step_by(2).collect()),
            };
            let read = Vec::from_iter(read.into_iter().map(|name| code.variable(function, name)));
            let start = code.lists.len();
            code.lists.extend(read);
            code.push(kind, assigned, start, &next);
            code.lines.push(line.into());
        }
        code
    }

    fn function_or_new(&mut self, name: &str) -> u32 {
        self.function(name).unwrap_or_else(|| {
            self.functions.push(Function { name: name.into(), ..Function::default() });
            self.functions.len() as u32 - 1
        })
    }

    fn variable(&mut self, function: u32, name: &str) -> Variable {
        let variables = &mut self.functions[function as usize].variables;
        if !variables.iter().any(|known| known == name) {
            variables.push(name.into());
        }
        1 + variables.iter().take_while(|known| *known != name).count() as u32
    }
}
