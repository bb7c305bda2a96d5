//! The fourth stage: what the cells say. The stages before it ask the [`Lexicon`] what a cell could be.

mod answers;
mod decimal;
mod declared;
mod labelled;
mod lexicon;
mod missing;
mod number;
mod scale;
mod series;
mod written;

pub(crate) use self::answers::unknown_scale;
#[cfg(feature = "spss")]
pub(super) use self::missing::is_refusal;
pub(super) use self::{
    answers::number as number_answers,
    decimal::decimal_mark,
    declared::as_declared,
    lexicon::Lexicon,
    number::is_decorated,
    series::{Deeds, Reader, are_meant_as_numbers},
};
