//! Which variables are the parts of a composition, and which parts share a total.
//!
//! Neighbours with a [constant sum](sums) are a block. Among the rest, [measurements] are told from counts, and the counts
//! are [split](splits) where their names and their depths both differ.

mod measurements;
mod sample;
mod splits;
mod sums;

use pfgraph_text::{Message, Setting};

use self::sample::{FEWEST_PARTS, Sampled};
use super::{Recipe, choice, variable::Variable, work::Work};
use crate::{Error, Table, listed, order, quoted, remarks::Remarks};

/// Puts the columns that the recipe names as parts in their blocks.
pub(super) fn mark(table: &mut Table, recipe: &Recipe) -> Result<(), Error> {
    for (at, found) in choice::columns(table, "parts", &recipe.parts)?.into_iter().enumerate() {
        let block = if found.len() == 1 { recipe.parts.len() } else { at };
        for column in found {
            let column = &mut table.columns[column];
            if column.block.replace(block).is_some_and(|earlier| earlier != block) {
                let cause = format!("{} is in two blocks of parts", quoted(&column.name));
                return Err(Message::new("settings", cause)
                    .advise("correct {}", [Setting::named("parts")])
                    .into());
            }
        }
    }
    Ok(())
}

/// Gives each variable its block, the same in all the groups. One that `is_ordinal` is no part.
pub(super) fn find_blocks(groups: &mut [&mut Work], is_ordinal: &dyn Fn(&Variable) -> bool, recipe: &Recipe) {
    let variables = &groups[0].variables;
    let open = (0..variables.len()).filter(|&at| !is_ordinal(&variables[at]));
    let mut blocks = vec![None; variables.len()];
    let mut warnings = Vec::new();
    if recipe.parts.is_empty() {
        let sample: Vec<Sampled> = open.map(|at| Sampled::new(groups, at)).collect();
        for (block, parts) in work_out(&sample, &mut warnings).into_iter().enumerate() {
            parts.into_iter().for_each(|part| blocks[part.position] = Some(block));
        }
    } else {
        open.for_each(|at| blocks[at] = variables[at].block);
    }
    for group in groups {
        group.variables.iter_mut().zip(&blocks).for_each(|(variable, &block)| variable.block = block);
        group.remarks.warnings.extend(warnings.iter().cloned());
    }
}

fn work_out<'a>(sample: &'a [Sampled], warnings: &mut Vec<Message>) -> Vec<Vec<&'a Sampled>> {
    let runs = sums::runs(sample);
    let rest = (0..sample.len())
        .filter(|at| !runs.iter().any(|run| run.contains(at)))
        .map(|at| &sample[at])
        .collect();
    let parts = match runs.is_empty() {
        true => measurements::without(rest, warnings),
        false => measurements::counts_among(rest, warnings),
    };
    let mut blocks: Vec<Vec<&Sampled>> = runs.into_iter().map(|run| sample[run].iter().collect()).collect();
    if !parts.is_empty() {
        blocks.extend(splits::blocks(parts, warnings));
    }
    blocks
}

/// Gives the positions of each block's parts, in the order of the table.
fn blocks_of(variables: &[Variable]) -> Vec<Vec<usize>> {
    let mut blocks = std::collections::BTreeMap::<usize, Vec<usize>>::new();
    for (at, variable) in variables.iter().enumerate() {
        variable.block.into_iter().for_each(|block| blocks.entry(block).or_default().push(at));
    }
    let mut blocks = Vec::from_iter(blocks.into_values());
    order::sort(&mut blocks);
    blocks
}

/// Turns centred log-ratios into shares, refuses any other negative part, and empties a block in the rows where it has no
/// positive part: they say nothing of its shares.
pub(super) fn check(work: &mut Work, table: &Table) -> Result<(), Error> {
    for block in blocks_of(&work.variables) {
        if sums::are_centred(&Vec::from_iter(block.iter().map(|&at| Sampled::new(&[work], at)))) {
            to_shares(work, &block);
        }
        let parts = || block.iter().map(|&at| &work.variables[at]);
        if let Some((part, row)) =
            parts().find_map(|part| Some((part, part.values.iter().position(|&x| x < 0.0)?)))
        {
            let cause = format!(
                "{} is {} on {}, and no count or share is negative",
                quoted(&part.name),
                part.values[row],
                table.place(row)
            );
            let remedy = "give the counts or shares themselves, or all their centred log-ratios; declare a code missing with {}; \
                          name the parts with {}, if this is a measurement beside them; or leave out {}";
            let settings = ["missing", "parts", "compositional"].map(Setting::named);
            return Err(Message::new("negative", cause).advise(remedy, settings).into());
        }
        let empty: Vec<usize> =
            (0..work.rows()).filter(|&row| !parts().any(|part| part.values[row] > 0.0)).collect();
        if let Some(&first) = empty.first() {
            let among = if block.len() < work.variables.len() {
                format!(" in {}", span(&work.variables, &block))
            } else {
                String::new()
            };
            let note = format!(
                "{} observation(s) have no count above zero{among}, the first on {}.",
                empty.len(),
                table.place(first)
            );
            work.remarks.note(note);
        }
        for &at in &block {
            empty.iter().for_each(|&row| work.variables[at].values[row] = f64::NAN);
        }
    }
    Ok(())
}

fn to_shares(work: &mut Work, block: &[usize]) {
    for row in 0..work.rows() {
        let ratios = || block.iter().map(|&at| work.variables[at].values[row]).filter(|x| !x.is_nan());
        let largest = ratios().fold(f64::NEG_INFINITY, f64::max);
        let total = largest + ratios().map(|x| (x - largest).exp()).sum::<f64>().ln();
        for &at in block {
            let cell = &mut work.variables[at].values[row];
            *cell = (*cell - total).exp();
        }
    }
    let note = format!(
        "Took {} as centred log-ratios, since they add up to zero in every row.",
        span(&work.variables, block)
    );
    work.remarks.note(note);
}

/// Names the first and the last part of a block.
fn span(variables: &[Variable], block: &[usize]) -> String {
    let [first, last] = [block[0], block[block.len() - 1]].map(|at| quoted(&variables[at].name));
    format!("{first} to {last}")
}

/// Says what became of the parts that remain, and gives their blocks.
pub(super) fn conclude(
    variables: &[Variable],
    recipe: &Recipe,
    remarks: &mut Remarks,
) -> Result<Vec<Vec<usize>>, Error> {
    let blocks = blocks_of(variables);
    if !recipe.is_compositional() {
        return Ok(blocks);
    }
    let smallest = blocks.iter().min_by_key(|block| block.len());
    if let parts @ ..FEWEST_PARTS = smallest.map_or(0, Vec::len) {
        let place = smallest
            .filter(|_| blocks.len() > 1)
            .map_or(String::new(), |block| format!(" in {}", span(variables, block)));
        let cause = format!(
            "a composition needs at least {FEWEST_PARTS} parts that are not ordinal, and {parts} remain{place}"
        );
        let settings = [Setting::named("parts"), Setting::named("ordinal"), Setting::on("compositional")];
        return Err(Message::new("settings", cause)
            .advise("name more with {}, or leave out {} or {}", settings)
            .into());
    }
    let mut deed = match &blocks[..] {
        [only] => format!(
            "Took {} variables as counts or shares of an unknown total, on the scale of logarithms.",
            only.len()
        ),
        _ => {
            let each =
                blocks.iter().map(|block| format!("{} ({} parts)", span(variables, block), block.len()));
            format!(
                "Took {} blocks as counts or shares, each of an unknown total of its own, on the scale of logarithms: {}.",
                blocks.len(),
                Vec::from_iter(each).join("; ")
            )
        }
    };
    let measurements: Vec<&String> =
        variables.iter().filter(|own| own.block.is_none()).map(|own| &own.name).collect();
    if !measurements.is_empty() {
        deed += &format!(" Beside them are measurements: {}.", listed(&measurements));
    }
    let note = Message::new("note", deed);
    let is_a_guess = recipe.parts.is_empty() && (blocks.len() > 1 || !measurements.is_empty());
    remarks.tell(if is_a_guess {
        note.advise("(Choose otherwise with {}.)", [Setting::named("parts")])
    } else {
        note
    });
    Ok(blocks)
}
