//! The header of an array, which is a dictionary as Python writes it.

/// A header of records has brackets this deep, even with titles and nested fields.
const DEEPEST: usize = 8;

/// This is one of Python's values. Lists, tuples and dictionaries are all their items in order.
pub(super) enum Literal {
    Text(String),
    /// It is a whole number, or a word such as `True`.
    Word(String),
    Items(Vec<Literal>),
}

impl Literal {
    pub fn parse(mut text: &str) -> Option<Self> {
        Self::take(&mut text, 0)
    }

    fn take(text: &mut &str, depth: usize) -> Option<Self> {
        *text = text.trim_start();
        let mut letters = text.chars();
        match letters.next().filter(|_| depth <= DEEPEST)? {
            '(' | '[' | '{' => {
                *text = letters.as_str();
                let mut items = Vec::new();
                loop {
                    *text = text.trim_start_matches([' ', ',', ':']);
                    if let Some(rest) = text.strip_prefix([')', ']', '}']) {
                        *text = rest;
                        return Some(Self::Items(items));
                    }
                    items.push(Self::take(text, depth + 1)?);
                }
            }
            quote @ ('\'' | '"') => {
                let mut inner = String::new();
                loop {
                    match letters.next()? {
                        '\\' => inner.push(escaped(&mut letters)?),
                        letter if letter == quote => break,
                        letter => inner.push(letter),
                    }
                }
                *text = letters.as_str();
                Some(Self::Text(inner))
            }
            _ => {
                let (word, rest) =
                    text.split_at(text.find(|c: char| !c.is_alphanumeric()).filter(|&end| end > 0)?);
                *text = rest;
                Some(Self::Word(word.into()))
            }
        }
    }

    /// Gives a dictionary's value for this key.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Items(items) = self else { return None };
        items
            .chunks_exact(2)
            .find(|pair| matches!(&pair[0], Self::Text(own) if own == key))
            .map(|pair| &pair[1])
    }

    /// Gives a tuple of sizes. Python 2 wrote an L after each.
    pub fn sizes(&self) -> Option<Vec<u64>> {
        let Self::Items(items) = self else { return None };
        let size = |item: &Self| {
            if let Self::Word(word) = item { word.trim_end_matches('L').parse().ok() } else { None }
        };
        items.iter().map(size).collect()
    }
}

/// Takes what follows a backslash.
fn escaped(letters: &mut std::str::Chars) -> Option<char> {
    let digits = match letters.next()? {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        'n' => return Some('\n'),
        'r' => return Some('\r'),
        't' => return Some('\t'),
        other => return Some(other),
    };
    char::from_u32(u32::from_str_radix(&letters.take(digits).collect::<String>(), 16).ok()?)
}
