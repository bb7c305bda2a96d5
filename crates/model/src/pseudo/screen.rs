//! For each variable, the others whose columns go best with its own: a d × d product that exists one tile at a time.

use faer::{Mat, MatRef};
use pfgraph_parallel as parallel;

use crate::{
    Error, Result,
    linalg::{multiply, vectorised},
    random::LANES,
};

/// These are the variables that one thread takes at a time, and the others that it sets beside them. A tile stays in the
/// cache.
const BLOCK: usize = 256;
const TILE: usize = 512;

/// These are one variable's largest products so far.
struct Best {
    variable: u32,
    /// These are their sizes, and whose they are. There are fewer than twice `room`.
    found: Vec<(f32, u32)>,
    room: usize,
    /// This is what a size must exceed to enter.
    floor: f32,
}

impl Best {
    /// `products` are those of the variables from `first` on.
    #[inline(always)]
    fn offer(&mut self, products: &[f32], first: usize) {
        for (start, run) in (first..).step_by(LANES).zip(products.chunks(LANES)) {
            if run.iter().fold(false, |any, product| any | (product.abs() > self.floor)) {
                self.offer_each(run, start as u32);
            }
        }
    }

    #[inline(never)]
    fn offer_each(&mut self, products: &[f32], first: u32) {
        let sizes = products.iter().map(|product| product.abs()).zip(first..);
        self.found.extend(sizes.filter(|&(size, other)| size > self.floor && other != self.variable));
        if self.found.len() >= 2 * self.room {
            self.floor = self.found.select_nth_unstable_by_key(self.room - 1, Self::order).1.0;
            self.found.truncate(self.room);
        }
    }

    fn order(&(size, other): &(f32, u32)) -> u64 {
        u64::from(!size.to_bits()) << 32 | u64::from(other)
    }

    fn finish(mut self) -> Vec<u32> {
        self.found.sort_unstable_by_key(Self::order);
        self.found.iter().take(self.room).map(|found| found.1).collect()
    }
}

/// Gives, for each column of `own`, the `count` other columns of `others` with the largest products in size, best first.
pub(super) fn nearest(
    own: MatRef<f32>,
    others: MatRef<f32>,
    count: usize,
    cancelled: &(dyn Fn() -> bool + Sync),
) -> Result<Vec<Vec<u32>>> {
    let variables = own.ncols();
    let block = |tile: &mut Mat<f32>, first: usize| {
        if cancelled() {
            return Err(Error::Cancelled);
        }
        let width = BLOCK.min(variables - first);
        let empty = |variable| Best { variable, found: Vec::new(), room: count, floor: 0.0 };
        let mut best: Vec<Best> = (first as u32..).take(width).map(empty).collect();
        for start in (0..variables).step_by(TILE) {
            let height = TILE.min(variables - start);
            let (left, right) = (others.subcols(start, height).transpose(), own.subcols(first, width));
            multiply(tile.submatrix_mut(0, 0, height, width), left, right);
            vectorised!(|| {
                for (at, best) in best.iter_mut().enumerate() {
                    best.offer(&tile.col_as_slice(at)[..height], start);
                }
            });
        }
        Ok(best.into_iter().map(Best::finish).collect())
    };
    let blocks = parallel::map_with((0..variables).step_by(BLOCK), || Mat::zeros(TILE, BLOCK), block);
    Ok(blocks.into_iter().collect::<Result<Vec<Vec<_>>, _>>()?.into_iter().flatten().collect())
}
