//! R's objects as `serialize` writes them. The numbers stay in the file's bytes until they are asked for.
//!
//! The format is described in *R Internals*, section 1.8. Functions, environments and the like are passed over.

use std::borrow::Cow;

use crate::{Watch, cursor::Cursor, error::Result, text::western};

/// Objects lie within each other at most so deep, which keeps the stack small.
const DEEPEST: usize = 200;

/// An object or a text takes about so many bytes, which are counted in lots.
const OBJECT: u64 = 100;
const LOT: u64 = 1 << 16;

/// This stands for a missing whole number or truth value.
const NO_INTEGER: i32 = i32::MIN;

/// These are the codes of R's types, and of the marks that only a file has.
mod code {
    pub const SYMBOL: u8 = 1;
    pub const PAIR: u8 = 2;
    pub const CLOSURE: u8 = 3;
    pub const ENVIRONMENT: u8 = 4;
    pub const PROMISE: u8 = 5;
    pub const CALL: u8 = 6;
    pub const SPECIAL: u8 = 7;
    pub const BUILTIN: u8 = 8;
    pub const STRING: u8 = 9;
    pub const LOGICAL: u8 = 10;
    pub const INTEGER: u8 = 13;
    pub const REAL: u8 = 14;
    pub const COMPLEX: u8 = 15;
    pub const CHARACTER: u8 = 16;
    pub const DOTS: u8 = 17;
    pub const LIST: u8 = 19;
    pub const EXPRESSION: u8 = 20;
    pub const BYTECODE: u8 = 21;
    pub const POINTER: u8 = 22;
    pub const WEAK_REFERENCE: u8 = 23;
    pub const RAW: u8 = 24;
    pub const S4: u8 = 25;
    pub const ALTERNATIVE: u8 = 238;
    pub const PAIR_WITH_ATTRIBUTES: u8 = 239;
    pub const CALL_WITH_ATTRIBUTES: u8 = 240;
    pub const BASE_ENVIRONMENT: u8 = 241;
    pub const EMPTY_ENVIRONMENT: u8 = 242;
    pub const SHARED_CODE_USE: u8 = 243;
    pub const SHARED_CODE: u8 = 244;
    pub const PERSISTENT: u8 = 247;
    pub const NAMESPACE: u8 = 249;
    pub const BASE_NAMESPACE: u8 = 250;
    pub const NULL: u8 = 254;
    pub const REFERENCE: u8 = 255;
}

const HAS_ATTRIBUTES: usize = 1 << 9;
const HAS_TAG: usize = 1 << 10;

pub(super) type Text<'a> = Option<Cow<'a, str>>;

#[derive(Default)]
pub(super) struct Object<'a> {
    pub data: Data<'a>,
    attributes: Vec<(Text<'a>, Object<'a>)>,
}

#[derive(Default)]
pub(super) enum Data<'a> {
    #[default]
    Null,
    Symbol(Text<'a>),
    Numbers(Numbers<'a>),
    Texts(Vec<Text<'a>>),
    List(Vec<Object<'a>>),
    /// Each item may have a name.
    Pairs(Vec<(Text<'a>, Object<'a>)>),
    /// It is a vector of so many values that have no place in a table, or something that is no vector.
    Other(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Numbers<'a> {
    Reals(&'a [[u8; 8]]),
    /// These are whole numbers or truth values.
    Integers(&'a [[u8; 4]]),
    /// R stores 1:n as these three numbers.
    Sequence {
        count: usize,
        first: f64,
        step: f64,
    },
}

impl Numbers<'_> {
    pub fn count(self) -> usize {
        match self {
            Self::Reals(all) => all.len(),
            Self::Integers(all) => all.len(),
            Self::Sequence { count, .. } => count,
        }
    }

    #[inline]
    pub fn get(self, at: usize) -> f64 {
        match self {
            Self::Reals(all) => f64::from_be_bytes(all[at]),
            Self::Integers(all) => {
                Some(i32::from_be_bytes(all[at])).filter(|&x| x != NO_INTEGER).map_or(f64::NAN, f64::from)
            }
            Self::Sequence { first, step, .. } => first + step * at as f64,
        }
    }

    pub fn iter(self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.count()).map(move |at| self.get(at))
    }
}

impl<'a> Object<'a> {
    /// Reads the one object of a file.
    pub fn read(mut cursor: Cursor<'a>, watch: &Watch) -> Result<Self> {
        cursor.take(2)?;
        let version = cursor.count()?;
        cursor.take(8)?;
        if version == 3 {
            let encoding = cursor.count()?;
            cursor.take(encoding)?;
        }
        Parser { cursor, watch, known: Vec::new(), depth: 0, uncounted: 0 }.object()
    }

    pub fn attribute(&self, name: &str) -> Option<&Self> {
        self.attributes.iter().find(|own| own.0.as_deref() == Some(name)).map(|own| &own.1)
    }

    /// Gives the numbers of an attribute.
    pub fn numbers(&self, name: &str) -> Option<Numbers<'a>> {
        if let Data::Numbers(numbers) = self.attribute(name)?.data { Some(numbers) } else { None }
    }

    pub fn is_a(&self, class: &str) -> bool {
        let classes = self.attribute("class").map(|classes| &classes.data);
        matches!(classes, Some(Data::Texts(all)) if all.iter().any(|own| own.as_deref() == Some(class)))
    }

    pub fn length(&self) -> usize {
        match &self.data {
            Data::Null => 0,
            Data::Symbol(_) => 1,
            Data::Numbers(numbers) => numbers.count(),
            Data::Texts(all) => all.len(),
            Data::List(all) => all.len(),
            Data::Pairs(all) => all.len(),
            Data::Other(length) => *length,
        }
    }

    /// Gives an item of a vector as text. R stores names that it made from numbers as those numbers.
    pub fn text(&self, at: usize) -> Option<String> {
        match &self.data {
            Data::Texts(all) => all.get(at)?.as_deref().map(String::from),
            Data::Numbers(all) if at < all.count() => {
                Some(all.get(at)).filter(|x| !x.is_nan()).map(|x| x.to_string())
            }
            _ => None,
        }
    }

    fn into_items(self) -> Vec<Self> {
        match self.data {
            Data::List(items) => items,
            Data::Pairs(pairs) => pairs.into_iter().map(|pair| pair.1).collect(),
            _ => Vec::new(),
        }
    }
}

impl<'a> From<Data<'a>> for Object<'a> {
    fn from(data: Data<'a>) -> Self {
        Self { data, attributes: Vec::new() }
    }
}

struct Parser<'a, 'b> {
    cursor: Cursor<'a>,
    watch: &'b Watch<'b>,
    /// A later object can refer to each of these by its number. The symbols among them have a name.
    known: Vec<Text<'a>>,
    depth: usize,
    /// The watch has yet to hear of so many bytes.
    uncounted: u64,
}

impl<'a> Parser<'a, '_> {
    fn object(&mut self) -> Result<Object<'a>> {
        let flags = self.cursor.count()?;
        self.nested(&|parser| parser.with_flags(flags))
    }

    fn nested(&mut self, read: &dyn Fn(&mut Self) -> Result<Object<'a>>) -> Result<Object<'a>> {
        if self.depth == DEEPEST {
            return Err(self.cursor.damaged(format!("its parts lie more than {DEEPEST} deep")));
        }
        self.count_one()?;
        self.depth += 1;
        let object = read(self);
        self.depth -= 1;
        object
    }

    fn count_one(&mut self) -> Result<()> {
        self.uncounted += OBJECT;
        if self.uncounted < LOT {
            return Ok(());
        }
        self.watch.report(crate::request::DECODING, None)?;
        self.watch.hold("the R object so far", std::mem::take(&mut self.uncounted))
    }

    fn skip(&mut self, objects: usize) -> Result<()> {
        (0..objects).try_for_each(|_| self.object().map(drop))
    }

    fn length(&mut self) -> Result<usize> {
        match self.cursor.integer()? {
            -1 => Ok(self.cursor.unsigned(8)? as usize),
            length => Ok(length as u32 as usize),
        }
    }

    /// Takes the bytes of a vector whose items have this size.
    fn vector(&mut self, size: usize) -> Result<&'a [u8]> {
        let length = self.length()?;
        Ok(self.cursor.part(length, size)?.rest)
    }

    /// Takes a text whose flags have been taken.
    fn text(&mut self) -> Result<Text<'a>> {
        self.count_one()?;
        let length = usize::try_from(self.cursor.integer()?).ok();
        length.map(|length| self.cursor.take(length).map(western)).transpose()
    }

    fn texts(&mut self) -> Result<Vec<Text<'a>>> {
        (0..self.length()?).map(|_| self.cursor.count().and_then(|_| self.text())).collect()
    }

    fn attributes(&mut self) -> Result<Vec<(Text<'a>, Object<'a>)>> {
        Ok(if let Data::Pairs(pairs) = self.object()?.data { pairs } else { Vec::new() })
    }

    fn with_flags(&mut self, flags: usize) -> Result<Object<'a>> {
        let data = match flags as u8 {
            code::PAIR | code::CLOSURE | code::PROMISE | code::CALL | code::DOTS => return self.pairs(flags),
            code::ALTERNATIVE => return self.alternative(),
            code::NULL => return Ok(Object::default()),
            kind @ (code::SYMBOL | code::ENVIRONMENT | code::BASE_ENVIRONMENT..) => {
                return self.referable(kind, flags).map(Object::from);
            }
            code::LOGICAL | code::INTEGER => Data::Numbers(Numbers::Integers(self.vector(4)?.as_chunks().0)),
            code::REAL => Data::Numbers(Numbers::Reals(self.vector(8)?.as_chunks().0)),
            code::CHARACTER => Data::Texts(self.texts()?),
            code::STRING => Data::Texts(vec![self.text()?]),
            code::LIST | code::EXPRESSION => {
                Data::List((0..self.length()?).map(|_| self.object()).collect::<Result<_>>()?)
            }
            code::COMPLEX => Data::Other(self.vector(16)?.len() / 16),
            code::RAW | code::SPECIAL | code::BUILTIN => Data::Other(self.vector(1)?.len()),
            code::S4 => Data::Other(1),
            kind @ (code::POINTER | code::WEAK_REFERENCE) => {
                self.known.push(None);
                self.skip(if kind == code::POINTER { 2 } else { 0 })?;
                Data::Other(1)
            }
            code::BYTECODE => {
                self.cursor.count()?;
                self.bytecode()?.data
            }
            kind => return Err(self.cursor.damaged(format!("it has an object of the unknown type {kind}"))),
        };
        Ok(Object {
            data,
            attributes: if flags & HAS_ATTRIBUTES != 0 { self.attributes()? } else { Vec::new() },
        })
    }

    /// Takes a symbol or an environment, which is written once, or a reference to one.
    fn referable(&mut self, kind: u8, flags: usize) -> Result<Data<'a>> {
        match kind {
            code::SYMBOL => {
                let name = self.cursor.count().and_then(|_| self.text())?;
                self.known.push(name.clone());
                return Ok(Data::Symbol(name));
            }
            code::REFERENCE => {
                let number = if flags >> 8 == 0 { self.cursor.count()? } else { flags >> 8 };
                let known = self.known.get(number.wrapping_sub(1)).cloned();
                return known
                    .map(Data::Symbol)
                    .ok_or_else(|| self.cursor.damaged("it refers to a part that it lacks"));
            }
            code::ENVIRONMENT => {
                self.cursor.count()?;
                self.known.push(None);
                self.skip(4)?;
            }
            code::PERSISTENT..=code::NAMESPACE => {
                self.cursor.count()?;
                self.texts()?;
                self.known.push(None);
            }
            code::BASE_ENVIRONMENT | code::EMPTY_ENVIRONMENT | code::BASE_NAMESPACE.. => {}
            _ => return Err(self.cursor.damaged(format!("it has an object of the unknown type {kind}"))),
        }
        Ok(Data::Other(1))
    }

    /// Takes a chain of pairs. What ends it is its last item, unless that is null.
    fn pairs(&mut self, mut flags: usize) -> Result<Object<'a>> {
        let mut pairs = Vec::new();
        while matches!(flags as u8, code::PAIR | code::CLOSURE | code::PROMISE | code::CALL | code::DOTS) {
            self.skip(usize::from(flags & HAS_ATTRIBUTES != 0))?;
            let tag = if flags & HAS_TAG != 0 { self.object()?.data } else { Data::Null };
            pairs.push((if let Data::Symbol(name) = tag { name } else { None }, self.object()?));
            flags = self.cursor.count()?;
        }
        if flags as u8 != code::NULL {
            pairs.push((None, self.nested(&|parser| parser.with_flags(flags))?));
        }
        Ok(Data::Pairs(pairs).into())
    }

    /// Takes a vector in one of R's compact forms: its class, what it is made from, and its own attributes.
    fn alternative(&mut self) -> Result<Object<'a>> {
        let class = self.object()?.into_items().into_iter().next().map(|class| class.data);
        let class = if let Some(Data::Symbol(Some(class))) = class { class } else { Cow::from("") };
        let state = self.object()?;
        let data = match (&*class, &state.data) {
            ("compact_intseq" | "compact_realseq", Data::Numbers(three)) if three.count() == 3 => {
                Data::Numbers(Numbers::Sequence {
                    count: three.get(0) as usize,
                    first: three.get(1),
                    step: three.get(2),
                })
            }
            ("deferred_string", _) => {
                let numbers = state.into_items().into_iter().next().unwrap_or_default();
                self.watch.hold_text(OBJECT.saturating_mul(numbers.length() as u64))?;
                Data::Texts((0..numbers.length()).map(|at| numbers.text(at).map(Cow::from)).collect())
            }
            (class, _) if class.starts_with("wrap_") => {
                state.into_items().into_iter().next().unwrap_or_default().data
            }
            _ => Data::Other(0),
        };
        Ok(Object { data, attributes: self.attributes()? })
    }

    /// Passes over compiled code and its constants.
    fn bytecode(&mut self) -> Result<Object<'a>> {
        self.skip(1)?;
        for _ in 0..self.cursor.count()? {
            match self.cursor.count()? as u8 {
                code::BYTECODE => self.nested(&Self::bytecode)?,
                kind => self.nested(&|parser| parser.constant(kind))?,
            };
        }
        Ok(Data::Other(1).into())
    }

    /// Passes over one constant of compiled code, whose calls are written in a way of their own.
    fn constant(&mut self, mut kind: u8) -> Result<Object<'a>> {
        loop {
            if kind == code::SHARED_CODE {
                self.cursor.count()?;
                kind = self.cursor.count()? as u8;
            }
            match kind {
                code::SHARED_CODE_USE => return self.cursor.count().map(|_| Object::default()),
                code::PAIR | code::CALL => self.skip(1)?,
                code::PAIR_WITH_ATTRIBUTES | code::CALL_WITH_ATTRIBUTES => self.skip(2)?,
                _ => return self.object(),
            }
            let first = self.cursor.count()? as u8;
            self.nested(&|parser| parser.constant(first))?;
            kind = self.cursor.count()? as u8;
        }
    }
}
