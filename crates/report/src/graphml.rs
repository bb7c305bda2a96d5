//! GraphML, for Cytoscape, Gephi, igraph and networkx.

use std::fmt::Write;

use crate::{Network, svg::escape};

const HEAD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="name" for="node" attr.name="name" attr.type="string"/>
<key id="label" for="node" attr.name="label" attr.type="string"/>
<key id="community" for="node" attr.name="community" attr.type="int"/>
<key id="category" for="node" attr.name="category" attr.type="string"/>
"#;

impl Network {
    /// Every variable and the selected edges. A variable's `name` is also its `label`, which Gephi shows. An edge's `weight` is the size of its partial
    /// correlation or its coefficient, since most graph algorithms need a positive one. An edge of a nominal variable
    /// has only that.
    pub fn graphml(&self) -> String {
        let mut xml = String::from(HEAD);
        let (value, kind) = if self.is_directed {
            ("coefficient", "directed")
        } else {
            ("partial_correlation", "undirected")
        };
        let keys = ["weight", value, "lower", "upper", "probability"];
        for key in keys {
            let _ = writeln!(xml, r#"<key id="{key}" for="edge" attr.name="{key}" attr.type="double"/>"#);
        }
        let _ = writeln!(xml, r#"<graph edgedefault="{kind}">"#);
        xml.extend(self.caveat.iter().map(|caveat| format!("<desc>{}</desc>\n", escape(caveat))));
        for (node, (name, category)) in self.names.iter().zip(&self.membership).enumerate() {
            let category = category.filter(|_| !self.shows_communities).map_or(String::new(), |at| {
                format!(r#"<data key="category">{}</data>"#, escape(&self.categories[at]))
            });
            let community = self.communities.get(node).copied().flatten();
            let community = community.map_or(String::new(), |at| {
                format!(r#"<data key="community">{}</data>"#, at.saturating_add(1))
            });
            let name = escape(name);
            let _ = writeln!(
                xml,
                r#"<node id="n{node}"><data key="name">{name}</data><data key="label">{name}</data>{community}{category}</node>"#
            );
        }
        for edge in self.selected() {
            let _ = write!(xml, r#"<edge source="n{}" target="n{}">"#, edge.from, edge.to);
            let (lower, upper) = edge.interval.unzip();
            for (key, value) in keys.into_iter().zip([
                Some(edge.weight.abs()),
                self.is_signed(edge.from, edge.to).then_some(edge.weight),
                lower,
                upper,
                edge.probability,
            ]) {
                xml.extend(value.map(|value| format!(r#"<data key="{key}">{value:.6}</data>"#)));
            }
            xml.push_str("</edge>\n");
        }
        xml + "</graph>\n</graphml>\n"
    }
}
