//! The third stage: what the cells say. The stages before it ask the [`Lexicon`] what a cell could be.

mod answers;
mod decimal;
mod labelled;
mod lexicon;
mod missing;
mod number;
mod scale;
mod series;
mod written;

pub(crate) use self::answers::unknown_scale;
pub(super) use self::{
    answers::number as number_answers,
    decimal::decimal_mark,
    lexicon::Lexicon,
    missing::is_refusal,
    number::is_decorated,
    series::{Deeds, Reader, are_meant_as_numbers},
};
