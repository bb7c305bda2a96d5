//! A row of a study's table, from the rows of its replications.

/// Gives the mean of each column that has these `decimals`, as cells of Markdown. NaN counts for nothing.
pub fn cells<const N: usize>(rows: &[[f64; N]], decimals: [usize; N]) -> String {
    let mean = |(at, decimals): (usize, usize)| {
        let known: Vec<f64> = rows.iter().map(|row| row[at]).filter(|value| !value.is_nan()).collect();
        match known.len() {
            0 => "–".into(),
            count => format!("{:.decimals$}", known.iter().sum::<f64>() / count as f64),
        }
    };
    Vec::from_iter(decimals.into_iter().enumerate().map(mean)).join(" | ")
}
