//! The values of settings, from the words that every front end can give.

use std::{fmt::Display, str::FromStr};

use pfgraph_baselines::Tuning;
use pfgraph_data::{Decimal, Long, Ordinal, Rule, Separator, TopVariance, Transform};
use pfgraph_model::{Kernel, Links, Spike, priors::DiagonalPrior};

use crate::{Analysis, Hidden, Known, Method, Preset, Prior, Rows};

/// A shape is the form in which a front end takes a setting.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// It is on if it is given, and has no words.
    Switch,
    /// It is any number.
    Number,
    /// It is a whole number from 0.
    Count,
    /// It is one such number or several.
    Counts,
    /// It is any text.
    Text,
    /// It is one of these words.
    Choice(&'static [&'static str]),
    /// It is a list, and a single text is split at its commas.
    Words,
    /// It is a list whose commas are left alone, since they may be part of a column's name.
    Columns,
    /// It is the path of a table of pairs. A package also takes such a table itself.
    Pairs,
}

/// A field of this type can be given as words.
pub(super) trait FromWords: Sized {
    const SHAPE: Shape;
    fn from_words(words: &[String]) -> Result<Self, String>;
}

/// A value of this type is one word.
pub(super) trait FromWord: Sized {
    const SHAPE: Shape;
    fn from_word(word: &str) -> Result<Self, String>;
}

pub(super) const fn shape_of<T: FromWords>(_: fn(&Analysis) -> &T) -> Shape {
    T::SHAPE
}

fn parse<T: FromStr<Err: Display>>(word: &str) -> Result<T, String> {
    word.parse().map_err(|cause: T::Err| cause.to_string())
}

macro_rules! parsed {
    ($($type:ty: $shape:expr),*) => {$(
        impl FromWord for $type {
            const SHAPE: Shape = $shape;
            fn from_word(word: &str) -> Result<Self, String> {
                parse(word)
            }
        }
    )*};
}

parsed!(f64: Shape::Number, usize: Shape::Count, u64: Shape::Count, String: Shape::Text, Hidden: Shape::Text);
parsed!(TopVariance: Shape::Text, Transform: Shape::Text, Rule: Shape::Text, Separator: Shape::Text);
parsed!(Prior: Shape::Choice(&["spike-slab", "dl", "dl-learned", "horseshoe", "mgp"]));

impl FromWord for Known {
    const SHAPE: Shape = Shape::Pairs;
    fn from_word(word: &str) -> Result<Self, String> {
        Ok(Self::file(word))
    }
}

macro_rules! chosen {
    ($type:ty: $($word:literal => $value:expr),*) => {
        impl FromWord for $type {
            const SHAPE: Shape = Shape::Choice(&[$($word),*]);
            fn from_word(word: &str) -> Result<Self, String> {
                match word {
                    $($word => Ok($value),)*
                    _ => Err(format!("choose from {}", [$($word),*].join(", "))),
                }
            }
        }
    };
}

chosen!(Method: "pf" => Self::Pf, "glasso" => Self::Glasso, "mb" => Self::Mb, "bagus" => Self::Bagus);
chosen!(Preset: "paper" => Self::Paper);
chosen!(Rows: "auto" => Self::Auto, "independent" => Self::Independent);
chosen!(Spike: "auto" => Self::Auto, "on" => Self::On, "off" => Self::Off);
chosen!(Links: "auto" => Self::Auto, "on" => Self::On, "off" => Self::Off);
chosen!(DiagonalPrior: "independent" => Self::EXPONENTIAL, "dp" => Self::PAPER);
chosen!(Kernel: "exact" => Self::Exact, "latent" => Self::Latent, "pseudo" => Self::Pseudo);
chosen!(Tuning: "cv" => Self::CrossValidation, "ebic" => Self::Ebic, "stars" => Self::Stars, "ric" => Self::Ric);
chosen!(Decimal: "point" => Self::Point, "comma" => Self::Comma);
chosen!(bool: "yes" => true, "no" => false);

macro_rules! from_words {
    ($(impl$(<$generic:ident>)? for $type:ty: $shape:expr, |$words:pat_param| $value:expr;)*) => {$(
        impl$(<$generic: FromWord>)? FromWords for $type {
            const SHAPE: Shape = $shape;
            fn from_words($words: &[String]) -> Result<Self, String> {
                $value
            }
        }
    )*};
}

from_words! {
    impl<T> for Option<T>: T::SHAPE, |words| T::from_word(&words.concat()).map(Some);
    impl<T> for Vec<T>: Shape::Words, |words| words.iter().map(|word| T::from_word(word).or_else(|_| T::from_word(word.trim()))).collect();
    impl for bool: Shape::Switch, |_| Ok(true);
    impl for u64: Shape::Count, |words| parse(&words.concat());
    impl for Method: <Self as FromWord>::SHAPE, |words| Self::from_word(&words.concat());
    impl for Option<Long>: Shape::Columns, |words| match words {
        [row, variable, value] => Ok(Some(Long::new(row, variable, value))),
        _ => parse(&words.join(",")).map(Some),
    };
    impl for Option<Ordinal>: Shape::Columns, |words| match words {
        [one] => parse(one).map(Some),
        lists => Ok(Some(Ordinal::Columns(lists.to_vec()))),
    };
}
