//! CSV cells that a spreadsheet shows as text.

/// What starts a formula, with the full-width forms that some locales take too.
const FORMULA: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

/// Where a spreadsheet that does not split at commas begins a new cell. It takes a quotation mark in
/// the middle of its cell for a letter, so quoting does not hold these together.
const BREAKS: [char; 4] = [';', '\t', '\n', '\r'];

/// A user's text as a field of a CSV file, safe whether that is split at commas, semicolons or tabs.
///
/// It is quoted if it has any of those. An apostrophe goes before each part that could be a cell and
/// that starts as a formula does.
///
/// ```
/// use pfgraph_text::csv_field;
///
/// assert_eq!(csv_field("IL-6"), "IL-6");
/// assert_eq!(csv_field("=1+1"), "'=1+1");
/// assert_eq!(csv_field("x;=2+3"), "\"x;'=2+3\"");
/// ```
pub fn csv_field(text: &str) -> String {
    let mut guarded = String::from(if text.starts_with(['\t', '\r']) { "'" } else { "" });
    for part in text.split_inclusive(BREAKS) {
        if part.trim_start_matches(|c: char| c == '"' || c.is_whitespace()).starts_with(FORMULA) {
            guarded.push('\'');
        }
        guarded += part;
    }
    if text.contains(BREAKS) || text.contains([',', '"']) {
        format!("\"{}\"", guarded.replace('"', "\"\""))
    } else {
        guarded
    }
}
