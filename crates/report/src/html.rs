//! The parts that every page is made of. A function that takes a user's text escapes it.

use crate::{Figure, svg::escape};

const STYLE: &str = include_str!("../assets/report.css");
const SCRIPT: &str = concat!(
    include_str!("../assets/layouts.js"),
    include_str!("../assets/network.js"),
    include_str!("../assets/report.js")
);

/// Each item between these tags.
pub(crate) fn wrap(open: &str, close: &str, items: &[String]) -> String {
    items.iter().map(|item| format!("{open}{}{close}\n", escape(item))).collect()
}

/// The first row is the header.
pub(crate) fn table(rows: &[Vec<String>]) -> String {
    let row = |(i, cells): (usize, &Vec<String>)| {
        format!(
            "<tr>{}</tr>",
            if i == 0 { wrap("<th>", "</th>", cells) } else { wrap("<td>", "</td>", cells) }
        )
    };
    format!(
        "<div class=\"scroll\"><table>{}</table></div>",
        rows.iter().enumerate().map(row).collect::<String>()
    )
}

/// `name` is that of the file that it is saved as.
pub(crate) fn figure(name: &str, figure: &Figure) -> String {
    format!(
        "<figure data-name=\"{name}\">{}<button class=\"save\">Save as SVG</button></figure>",
        figure.to_svg()
    )
}

/// All four are markup.
pub(crate) fn section(id: &str, title: &str, help: &str, content: &str) -> String {
    format!("<section id=\"{id}\"><h2>{title}</h2><p class=\"help\">{help}</p>\n{content}</section>\n")
}

/// The words that a page has of a result.
pub(crate) struct Words<'a> {
    pub title: &'a str,
    pub headline: &'a str,
    pub summary: &'a [String],
    pub warnings: &'a [String],
    pub notes: &'a [String],
    pub methods: &'a str,
}

impl Words<'_> {
    /// One file that needs no network. The `findings` come before the methods and the `checks` after them. Both are
    /// markup, and `data` is the script's.
    pub fn page(&self, findings: &str, checks: &str, data: &str) -> String {
        let title = escape(self.title);
        let headline = Some(self.headline)
            .filter(|words| !words.is_empty())
            .or(self.summary.first().map(String::as_str));
        let mut body =
            format!("<h1>{title}</h1>\n<p id=\"headline\">{}</p>\n", escape(headline.unwrap_or_default()));
        body += &wrap("<p class=\"warning\">", "</p>", self.warnings);
        body += include_str!("../assets/network.html");
        body += &format!("<section id=\"summary\"><h2>Result</h2>{}", wrap("<p>", "</p>", self.summary));
        if !self.notes.is_empty() {
            body += &format!(
                "<details id=\"notes\"><summary>What was read, and what was done to it ({})</summary><ul>{}</ul></details>",
                self.notes.len(),
                wrap("<li>", "</li>", self.notes)
            );
        }
        body += "</section>\n";
        body += include_str!("../assets/edges.html");
        body += findings;
        if !self.methods.is_empty() {
            let content = format!(
                "<blockquote id=\"paragraph\">{}</blockquote><button id=\"copy\">Copy</button>",
                escape(self.methods)
            );
            body += &section(
                "methods",
                "For your methods section",
                "What was done, in words that you may paste and edit.",
                &content,
            );
        }
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
             <title>{title}</title><style>{STYLE}</style></head>\n<body><main>{body}{checks}</main>\n\
             <script id=\"data\" type=\"application/json\">{data}</script>\n<script>{SCRIPT}</script>\n</body></html>\n"
        )
    }
}
