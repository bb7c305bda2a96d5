//! Workbooks, of which one sheet is read.

mod choice;
mod ods;
mod xls;
mod xlsx;

use super::guard;
use crate::{Sheet, archive::Zip, error::Result, request::Request};

pub(super) const XLS_MARK: &[u8] = b"\xd0\xcf\x11\xe0";

pub(crate) fn is_workbook(zip: &Zip) -> bool {
    zip.has("[Content_Types].xml") || zip.has(ods::CONTENT)
}

/// Reads a workbook whose `bytes` are this `zip` file.
pub(crate) fn from_zip(bytes: &[u8], mut zip: Zip, request: &mut Request) -> Result<Sheet> {
    zip.check_claim("the unpacked workbook", request.watch)?;
    let texts = zip.check_sizes("sharedstrings.xml", request.watch)?;
    request.watch.hold("the workbook's text", 3 * texts)?;
    match zip.has(ods::CONTENT) {
        true => guard::run(ods::FORMAT, || ods::sheet(bytes, request)),
        false => guard::run(xlsx::FORMAT, || xlsx::sheet(bytes, request)),
    }
}

pub(super) fn from_xls(bytes: &[u8], request: &mut Request) -> Result<Sheet> {
    guard::run(xls::FORMAT, || xls::sheet(bytes, request))
}
