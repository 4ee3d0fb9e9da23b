//! `sim paper`.

use crate::workspace::Workspace;

#[test]
#[ignore = "slow unless built with --release"]
fn the_papers_study_covers_both_families_and_keeps_the_released_columns() {
    let work = Workspace::with(&[]);
    work.exits(0, "paper --instances 1 --out .");
    for (file, start) in [
        ("table1.csv", "problem,greedy,path_attachment,compact,"),
        (
            "table2.csv",
            "problem,paper_tabu,tabu,optimum_or_bound,proved,paper_tabu_gap_%,tabu_gap_%,",
        ),
        (
            "claims.csv",
            "measure,10 nodes,30 nodes,50 nodes,100 nodes\ngreedy less path attachment",
        ),
    ] {
        assert!(work.read(file).starts_with(start), "{file}");
        assert!(work.read(&format!("banded_{file}")).starts_with(start));
    }
    assert!((4..=8).all(|figure| work.is_png(&format!("banded_figure{figure}.png"))));
    let drawn = std::fs::read(work.path("figure5.png")).unwrap();
    work.exits(0, "plot . --figure figure5 --out again");
    assert!(drawn == std::fs::read(work.path("again/figure5.png")).unwrap());
    for table in 2..=5 {
        let [mesh, banded] = ["", "banded_"].map(|family| {
            let row = &work.rows(&format!("{family}table{table}.csv"))[0];
            let [bound, best, papers] = ["optimum_or_bound", "best_known", "paper_tabu"]
                .map(|column| row[column].parse::<f64>().unwrap());
            assert!(bound <= best && best <= papers, "{row:?}");
            assert_eq!(row["proved"] == "1", bound == best);
            bound..=best
        });
        // Every banded tree is a tree of the full mesh.
        assert!(mesh.start() <= banded.end());
    }
    // Node 99 is at least 17 links of the band from the source.
    let bound = &work.rows("banded_table5.csv")[0]["optimum_or_bound"];
    assert!(bound.parse::<f64>().unwrap() >= 17.0);
}
