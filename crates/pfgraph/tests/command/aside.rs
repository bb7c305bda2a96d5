//! Every column that is set aside is named, and can be kept.

use crate::*;

#[test]
fn the_methods_and_the_summary_name_them_and_a_kept_one_stays() {
    let desk = Desk::with_table(|i, row| {
        row[2] = 4.0;
        row[7] = row[4] + row[5] + row[6];
        row[0] = i as f64;
    });
    desk.write("data.txt", desk.read("data.csv").replace(',', "~"));
    desk.run("fit data.txt --separator ~ --out fit --iterations 100");
    let named = "We set aside 3 columns: \"x0\" (an identifier); \"x7\" (a total of other columns); \
                 \"x2\" (constant).";
    assert_has(&desk.read("fit/report.html").replace("&#34;", "\""), named);
    assert_eq!(
        desk.summary("fit")["data"]["set_aside"][2],
        serde_json::json!({"name": "x2", "reason": "constant"})
    );

    let said = desk.run("fit data.txt --like fit --keep x0,x7 --out kept");
    assert_has(&said.err, "Set aside \"x6\": it is collinear with \"x7\", \"x4\", \"x5\".");
    assert_eq!(desk.summary("kept")["names"], serde_json::json!(["x0", "x1", "x3", "x4", "x5", "x7"]));
}
