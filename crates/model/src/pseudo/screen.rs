//! For each variable, the others whose columns go best with its own: a d × d product that exists one tile at a time.

use std::sync::Mutex;

use faer::{Mat, MatRef};
use pfgraph_parallel as parallel;

use crate::{
    Error, Result,
    linalg::{multiply, vectorised},
    random::LANES,
};

/// A tile has so many variables on each side, and stays in the cache.
const BLOCK: usize = 384;

/// This says whether to give up.
pub(super) type Cancelled<'a> = &'a (dyn Fn() -> bool + Sync);

/// These are the largest products so far of each variable in a block. The order in which they come does not matter.
struct Best {
    variables: Vec<u32>,
    /// Each variable has their sizes, and whose they are. There are fewer than twice `room`.
    found: Vec<Vec<(f32, u32)>>,
    room: usize,
    /// For each variable, this is the least size that can enter.
    floors: Vec<f32>,
}

fn order(&(size, other): &(f32, u32)) -> u64 {
    u64::from(!size.to_bits()) << 32 | u64::from(other)
}

impl Best {
    fn new(variables: impl Iterator<Item = usize>, room: usize) -> Self {
        let variables = Vec::from_iter(variables.map(|variable| variable as u32));
        let count = variables.len();
        Self { variables, found: vec![Vec::new(); count], room, floors: vec![f32::MIN_POSITIVE; count] }
    }

    /// Takes a tile with a column for each of its variables, and a row for each of so many `others` from the `first` on.
    fn offer_columns(&mut self, tile: &Mat<f32>, first: usize, others: usize) {
        vectorised!(|| {
            for own in 0..self.variables.len() {
                for (start, run) in
                    (first..).step_by(LANES).zip(tile.col_as_slice(own)[..others].chunks(LANES))
                {
                    let floor = self.floors[own];
                    if run.iter().fold(false, |any, product| any | (product.abs() >= floor)) {
                        (start..).zip(run).for_each(|(other, &product)| self.offer(own, other, product));
                    }
                }
            }
        });
    }

    /// Takes a tile with a row for each of its variables, and a column for each of the others.
    fn offer_rows(&mut self, tile: &Mat<f32>, first: usize, others: usize) {
        vectorised!(|| {
            for at in 0..others {
                let products = &tile.col_as_slice(at)[..self.variables.len()];
                for (start, run) in (0..).step_by(LANES).zip(products.chunks(LANES)) {
                    let floors = &self.floors[start..];
                    if run
                        .iter()
                        .zip(floors)
                        .fold(false, |any, (product, &floor)| any | (product.abs() >= floor))
                    {
                        (start..).zip(run).for_each(|(own, &product)| self.offer(own, first + at, product));
                    }
                }
            }
        });
    }

    #[inline(always)]
    fn offer(&mut self, own: usize, other: usize, product: f32) {
        if product.abs() >= self.floors[own] && other as u32 != self.variables[own] {
            self.keep(own, (product.abs(), other as u32));
        }
    }

    #[inline(never)]
    fn keep(&mut self, own: usize, entry: (f32, u32)) {
        let found = &mut self.found[own];
        found.push(entry);
        if found.len() >= 2 * self.room {
            self.floors[own] = found.select_nth_unstable_by_key(self.room - 1, order).1.0;
            found.truncate(self.room);
        }
    }

    fn finish(self) -> Vec<Vec<u32>> {
        let best_first = |mut found: Vec<(f32, u32)>| {
            found.sort_unstable_by_key(order);
            found.iter().take(self.room).map(|found| found.1).collect()
        };
        self.found.into_iter().map(best_first).collect()
    }
}

fn block(columns: MatRef<'_, f32>, first: usize) -> MatRef<'_, f32> {
    columns.subcols(first, BLOCK.min(columns.ncols() - first))
}

/// Fills the corner of a `tile` with a row for each of the `others`, and a column for each of its `own`.
fn fill(tile: &mut Mat<f32>, others: MatRef<f32>, own: MatRef<f32>) {
    multiply(tile.submatrix_mut(0, 0, others.ncols(), own.ncols()), others.transpose(), own);
}

/// Gives, for each column of `own`, the `count` columns of `others` with the largest products in size, best first. Each belongs to
/// one of the `variables`, which is left out of its list.
pub(super) fn nearest(
    own: MatRef<f32>,
    variables: &[usize],
    others: MatRef<f32>,
    count: usize,
    cancelled: Cancelled,
) -> Result<Vec<Vec<u32>>> {
    let of_block = |tile: &mut Mat<f32>, (first, variables): (usize, &[usize])| {
        if cancelled() {
            return Err(Error::Cancelled);
        }
        let mut best = Best::new(variables.iter().copied(), count);
        for start in (0..others.ncols()).step_by(BLOCK) {
            let others = block(others, start);
            fill(tile, others, block(own, first));
            best.offer_columns(tile, start, others.ncols());
        }
        Ok(best.finish())
    };
    let blocks = (0..own.ncols()).step_by(BLOCK).zip(variables.chunks(BLOCK));
    let lists = parallel::map_with(blocks, || Mat::zeros(BLOCK, BLOCK), of_block);
    Ok(lists.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// Gives the same for some `columns` among themselves, in half the time: each tile serves both of its sides.
pub(super) fn nearest_among(
    columns: MatRef<f32>,
    count: usize,
    cancelled: Cancelled,
) -> Result<Vec<Vec<u32>>> {
    let firsts = || (0..columns.ncols()).step_by(BLOCK);
    let empty = |first: usize| Mutex::new(Best::new(first..first + block(columns, first).ncols(), count));
    let all = Vec::from_iter(firsts().map(empty));
    let best = |first: usize| all[first / BLOCK].lock().expect("no thread panics with a list");
    let of_block = |tile: &mut Mat<f32>, at: usize| {
        if cancelled() {
            return Err(Error::Cancelled);
        }
        let first = at * BLOCK;
        let own = block(columns, first);
        // A block takes itself and the half that follow it round a circle, so that all have the same work.
        let reach = (all.len() + usize::from(2 * at < all.len()) - 1) / 2;
        for start in (at..=at + reach).map(|other| other % all.len() * BLOCK) {
            let others = block(columns, start);
            fill(tile, others, own);
            best(first).offer_columns(tile, start, others.ncols());
            if start != first {
                best(start).offer_rows(tile, first, own.ncols());
            }
        }
        Ok(())
    };
    parallel::map_with(0..all.len(), || Mat::zeros(BLOCK, BLOCK), of_block)
        .into_iter()
        .collect::<Result<()>>()?;
    let finish = |best: Mutex<Best>| best.into_inner().expect("no thread panics with a list").finish();
    Ok(parallel::map(all, finish).into_iter().flatten().collect())
}
