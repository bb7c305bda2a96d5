//! Dates and times that are written as text.

use chrono::{DateTime, NaiveDate, NaiveTime, Timelike};

pub(super) const DAY: f64 = 86_400.0;

/// A date is in one of these forms, throughout its column.
const DATES: [&str; 8] =
    ["%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d-%m-%Y", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%d-%b-%Y"];

const TIMES: [&str; 4] = ["%H:%M:%S%.f", "%H:%M", "%I:%M:%S %p", "%I:%M %p"];

/// A year before this was written with two digits, which could as well be a day.
const FIRST_YEAR: i32 = 1000;

/// A text stands for so many seconds since 1970.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Moment {
    /// This is by the clock on the wall, …
    pub local: f64,
    /// … which is so many seconds ahead of the universal one.
    pub offset: f64,
}

/// Some texts are not all moments.
#[derive(Debug, PartialEq)]
pub(super) enum Unreadable {
    /// The one at this place is the first that fits no form together with those before it.
    At(usize),
    /// Their days could be their months.
    Ambiguous,
}

/// Reads a time of day, and any offset after it.
fn time_of_day(text: &str) -> Option<Moment> {
    let text = text.trim().trim_end_matches("UTC").trim_end_matches('Z');
    let (clock, zone) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let time = TIMES.iter().find_map(|form| NaiveTime::parse_from_str(clock.trim(), form).ok())?;
    let offset = match zone {
        "" => 0,
        _ => DateTime::parse_from_str(&format!("2000-1-1 0:0 {zone}"), "%F %R %#z")
            .ok()?
            .offset()
            .local_minus_utc(),
    };
    let local = f64::from(time.num_seconds_from_midnight()) + 1e-9 * f64::from(time.nanosecond());
    Some(Moment { local, offset: offset.into() })
}

/// Reads a date in this `form`, and any time of day after it.
fn dated(text: &str, form: &str) -> Option<Moment> {
    let (date, rest) = NaiveDate::parse_and_remainder(text.trim(), form).ok()?;
    let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp() as f64;
    let time = match rest.trim_start_matches(['T', ',', ' ']) {
        _ if chrono::Datelike::year(&date) < FIRST_YEAR => return None,
        "" => Moment { local: 0.0, offset: 0.0 },
        clock => time_of_day(clock)?,
    };
    Some(Moment { local: midnight + time.local, ..time })
}

/// Reads texts that are all dates, with or without times, or are all times of day.
pub(super) fn read(texts: &[&str]) -> Result<Vec<Moment>, Unreadable> {
    let forms = DATES.into_iter().map(Some).chain([None]);
    let in_form = |form: Option<&str>| {
        let moment = |text: &&str| form.map_or_else(|| time_of_day(text), |form| dated(text, form));
        Vec::from_iter(texts.iter().map_while(moment))
    };
    let mut readings = Vec::from_iter(forms.map(in_form));
    let furthest = readings.iter().map(Vec::len).max().unwrap_or(0);
    readings.retain(|reading| reading.len() == texts.len());
    readings.dedup();
    match readings.len() {
        0 => Err(Unreadable::At(furthest)),
        1 => Ok(readings.remove(0)),
        _ => Err(Unreadable::Ambiguous),
    }
}

#[test]
fn dates_are_read_in_the_one_form_that_fits_them_all() {
    let local =
        |texts: &[&str]| read(texts).map(|all| Vec::from_iter(all.iter().map(|own| own.local - own.offset)));
    let iso = ["1970-01-02", "1970-01-02T01:00:00.5Z", "1970-01-02 03:00+02:00", "1970-01-02 00:00:00-0100"];
    assert_eq!(local(&iso), Ok(vec![DAY, DAY + 3600.5, DAY + 3600.0, DAY + 3600.0]));
    assert_eq!(local(&["02/01/1970", "13/01/1970 1:30 PM"]), Ok(vec![DAY, 12.0 * DAY + 13.5 * 3600.0]));
    assert_eq!(local(&["01/02/1970", "01/13/1970"]), Ok(vec![DAY, 12.0 * DAY]));
    assert_eq!(local(&["9:30", "14:00:30"]), Ok(vec![34_200.0, 50_430.0]));
    assert_eq!(local(&["01/02/1970", "01/03/1970"]), Err(Unreadable::Ambiguous));
    assert_eq!(local(&["1970-01-02", "1970-02-30"]), Err(Unreadable::At(1)));
    assert_eq!(local(&["01-02-03"]), Err(Unreadable::At(0)));
}
