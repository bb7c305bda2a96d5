//! The parts that every page is made of. A function that takes a user's text escapes it.

use crate::{AtRate, Figure, svg::escape};

const STYLE: &str = include_str!("../assets/report.css");
const SCRIPT: &str = concat!(
    include_str!("../assets/layouts.js"),
    include_str!("../assets/network.js"),
    include_str!("../assets/key.js"),
    include_str!("../assets/rate.js"),
    include_str!("../assets/search.js"),
    include_str!("../assets/table.js"),
    include_str!("../assets/report.js")
);

/// Each item between these tags.
fn wrap(open: &str, close: &str, items: &[String]) -> String {
    items.iter().map(|item| format!("{open}{}{close}\n", escape(item))).collect()
}

/// Escapes a sentence, and sets what stands between backticks as code. A user's text is in quotes, and stays as it is.
fn with_code(sentence: &str) -> String {
    let mut markup = String::new();
    let mut rest = sentence;
    while let Some(at) = rest.find(['"', '`']) {
        let (before, from_mark) = rest.split_at(at);
        let (mark, after) = from_mark.split_at(1);
        let starts_word = before.is_empty() || before.ends_with([' ', '(']);
        markup += &escape(before);
        rest = after;
        match after.split_once(mark).filter(|_| starts_word) {
            Some((inside, after)) => {
                let [open, close] = if mark == "`" { ["<code>", "</code>"] } else { ["&#34;"; 2] };
                markup += &format!("{open}{}{close}", escape(inside));
                rest = after;
            }
            None => markup += &escape(mark),
        }
    }
    markup + &escape(rest)
}

/// Each sentence between these tags, [with its code](with_code).
pub(crate) fn prose(open: &str, close: &str, sentences: &[String]) -> String {
    sentences.iter().map(|sentence| format!("{open}{}{close}\n", with_code(sentence))).collect()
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
    pub at_other_rates: &'a [AtRate],
}

/// This gives the parts that one kind of page has at another rate: each element's id, and its markup.
type PartsAt<'a> = &'a dyn Fn(&AtRate) -> Vec<(&'static str, String)>;

/// Gives the templates that the script puts in place while the reader has chosen this rate.
fn templates(at: &AtRate, parts_at: PartsAt) -> String {
    let words = [
        ("headline", escape(&at.headline)),
        ("result", prose("<p>", "</p>", &at.summary)),
        ("paragraph", escape(&at.methods)),
    ];
    let template =
        |(id, markup)| format!("<template data-rate=\"{}\" data-for=\"{id}\">{markup}</template>\n", at.rate);
    words.into_iter().chain(parts_at(at)).map(template).collect()
}

impl Words<'_> {
    /// One file that needs no network. The `findings` come before the methods and the `checks` after them. Both are
    /// markup, and `data` is the script's.
    pub fn page(&self, findings: &str, checks: &str, data: &str, parts_at: PartsAt) -> String {
        let title = escape(self.title);
        let headline = Some(self.headline)
            .filter(|words| !words.is_empty())
            .or(self.summary.first().map(String::as_str));
        let mut body =
            format!("<h1>{title}</h1>\n<p id=\"headline\">{}</p>\n", escape(headline.unwrap_or_default()));
        body += &prose("<p class=\"warning\">", "</p>", self.warnings);
        body += include_str!("../assets/network.html");
        body += &format!(
            "<section id=\"summary\"><h2>Result</h2><div id=\"result\">{}</div>",
            prose("<p>", "</p>", self.summary)
        );
        if !self.notes.is_empty() {
            body += &format!(
                "<details id=\"notes\"><summary>What was read, and what was done to it ({})</summary><ul>{}</ul></details>",
                self.notes.len(),
                prose("<li>", "</li>", self.notes)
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
        let templates: String = self.at_other_rates.iter().map(|at| templates(at, parts_at)).collect();
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
             <title>{title}</title><style>{STYLE}</style></head>\n<body><main>{body}{checks}</main>\n{templates}\
             <script id=\"data\" type=\"application/json\">{data}</script>\n<script>{SCRIPT}</script>\n</body></html>\n"
        )
    }
}

#[test]
fn backticks_make_code_but_in_a_users_text() {
    assert_eq!(with_code("Use `a < 1` (`b`)."), "Use <code>a &lt; 1</code> (<code>b</code>).");
    assert_eq!(with_code("In \"x `y` z\", a`b`c and ` stay."), "In &#34;x `y` z&#34;, a`b`c and ` stay.");
}
