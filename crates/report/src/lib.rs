//! Plain results in; SVG, GraphML and an offline HTML page out.
//!
//! Every name is treated as text, whatever it holds. Colours are from the palette of Okabe and Ito,
//! which colour-blind readers can tell apart.
//!
//! ```
//! use pfgraph_report::{Edge, Network};
//!
//! let names = ["a", "b", "<c>"].map(String::from).to_vec();
//! let network = Network::new(names, vec![Edge::new(0, 2, -0.4)]);
//! assert!(network.circular("Example", 1).to_svg().contains("&lt;c&gt;"));
//! ```

mod arrow;
mod chart;
mod comparison;
mod differences;
mod drawing;
mod edge;
mod graphml;
mod heat_map;
mod html;
mod hub;
mod intervals;
mod key;
mod layout;
mod network;
mod other_pairs;
mod page;
mod rates;
mod run;
mod script_data;
mod svg;
mod temporal;

pub use chart::{Chart, Series};
pub use comparison::Comparison;
pub use differences::difference_map;
pub use edge::{Edge, Verdict};
pub use heat_map::heat_map;
pub use hub::Hub;
pub use network::Network;
pub use other_pairs::{BriefPair, OtherPairs};
pub use page::{Report, Verdicts};
pub use rates::{AtRate, other_rates};
pub use svg::Figure;
pub use temporal::Temporal;
