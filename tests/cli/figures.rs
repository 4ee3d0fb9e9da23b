//! Figures and advice at the edges, where they are easily wrong.

use crate::workspace::Workspace;

#[test]
fn members_that_depart_together_do_not_stop_each_other_in_any_order() {
    for order in ["abc", "cba", "bac", "acb"] {
        let crashes: String = order
            .chars()
            .map(|member| format!("10,crash,{member}\n"))
            .collect();
        let work = Workspace::with(&[
            (
                "t.csv",
                &format!("time_s,event,member\n0,join,a\n1,join,b\n2,join,c\n3,join,d\n{crashes}"),
            ),
            (
                "x.ron",
                r#"(source: (degree: 1), churn: Trace(file: "t.csv", degree: Fixed(2)), reconstruction: Off)"#,
            ),
        ]);
        let stoppages = &work.json("x.ron --no-charts")["stoppages"];
        assert!(
            stoppages["total"] == 1 && stoppages["mean_s"] == 3.2,
            "{order}: {stoppages}"
        );
    }
}
