//! Meeting logs as the services export them, and logs whose columns the user has to name.

use serde_json::Value;

use crate::files::{check, path};
use crate::workspace::Workspace;

const FRENCH: &str = "Sujet;Heure de début;Heure de fin\nDémo;14/03/2024 08:00:00;14/03/2024 11:00:00\n\n\
    Nom, prénom;Heure d'arrivée;Départ;Salle d'attente\n\
    Anne;14/03/2024 09:00:00;14/03/2024 09:01:00;Oui\n\
    Anne;14/03/2024 09:01:00;14/03/2024 09:11:00;Non\n\
    Bruno;14/03/2024 09:05:00;14/03/2024 09:21:00;Non\n";
const COLUMNS: &str =
    r#"columns: (member: "Nom, prénom", start: "Heure d'arrivée", end: "Départ")"#;

/// Sessions, members and the second of the last event.
fn counts(checked: &Value) -> [f64; 3] {
    ["sessions", "members", "last_event_s"].map(|name| checked["trace"][name].as_f64().unwrap())
}

#[test]
fn exports_give_their_true_sessions() {
    for (file, expected, note) in [
        (
            "zoom-waiting-room.csv",
            [3, 3, 3600],
            "3 rows are time in the waiting room",
        ),
        (
            "zoom-two-email-columns.csv",
            [3, 3, 3600],
            "of `User Email` in column 14",
        ),
        ("zoom-midnight.csv", [2, 2, 3600], "time zero"),
        (
            "meet-gaps.csv",
            [2, 2, 3600],
            "`bo@example.org` was present for 10 of 50 minutes",
        ),
        (
            "teams-joined-twice.csv",
            [2, 2, 540],
            "1 rows, from line 4, are skipped",
        ),
        (
            "teams-live-event.csv",
            [2, 2, 2512],
            "2 rows have no `Full Name`",
        ),
        (
            "teams-dotted-am.csv",
            [3, 2, 3600],
            "from `Join Time` to `Leave Time`",
        ),
    ] {
        let checked = check(file, "");
        let notices = checked["notices"].to_string();
        assert_eq!(counts(&checked), expected.map(f64::from), "{file}");
        assert!(notices.contains(note), "{file}: {notices}");
        assert_eq!(
            notices.contains("hidden gaps"),
            file == "meet-gaps.csv",
            "{file}"
        );
        assert!(!notices.contains("overlap"), "{file}: {notices}");
    }
}

#[test]
fn exports_that_cannot_be_read_are_refused_for_the_true_reason() {
    for (file, words) in [
        (
            "zoom-webinar-midnight.csv",
            "may have the day or the month first",
        ),
        (
            "zoom-unique-users.csv",
            "line 4: the list of members has no join or leave times",
        ),
        (
            "excel-serial-dates.csv",
            "line 2, column 2: `45365.375` looks like a spreadsheet's date",
        ),
    ] {
        Workspace::with(&[]).refuses(&format!("check '{}'", path(file)), words);
    }
    let list =
        "Name,User Email,Total Duration (Minutes),Guest\nHal,hal@example.org,60,No\nAnn,,45,Yes\n";
    Workspace::with(&[("t.csv", list)]).refuses("check t.csv", "no join or leave times");
}

#[test]
fn the_settings_that_a_refusal_suggests_read_the_file() {
    let work = Workspace::with(&[("french.csv", FRENCH)]);
    for (file, expected) in [
        (path("teams-portuguese.csv"), [2.0, 2.0, 1800.0]),
        ("french.csv".to_owned(), [3.0, 2.0, 1260.0]),
    ] {
        let (_, message) = work.exits(2, &format!("check '{file}'"));
        let after = |words: &str| {
            let rest = message.split_once(words).expect(&message).1;
            rest.lines().next().unwrap()
        };
        let flags = after("`sim check FILE`: ");
        assert_eq!(
            counts(&work.json(&format!("check '{file}' {flags}"))),
            expected
        );
        work.write("x.ron", &format!("(churn: Trace(file: {file:?}))"));
        work.refuses("x.ron", flags);
        let fields = after("`Trace`: ");
        work.write(
            "x.ron",
            &format!("(churn: Trace(file: {file:?}, {fields}))"),
        );
        assert_eq!(counts(&work.json("check x.ron")), expected);
    }
}

#[test]
fn a_log_in_seconds_is_not_taken_for_a_faulty_matrix() {
    let work = Workspace::with(&[
        (
            "log.csv",
            "Nom,Ville,Arrivée,Départ\nA,Lyon,0,600\nB,Nice,30,500\n",
        ),
        ("matrix.csv", "host,a,b,c\na,0,1,2\nb,1,0,x\nc,2,1,0\n"),
        ("places.csv", "name,lat,lon,seen\np,1,2,9:00\nq,x,3,9:05\n"),
    ]);
    work.refuses(
        "check log.csv",
        "they are `Nom`, `Ville`, `Arrivée`, `Départ`",
    );
    work.refuses("check matrix.csv", "line 3, column 4");
    work.refuses("check places.csv", "line 3, column 2");
}

#[test]
fn names_that_do_nothing_are_refused() {
    let work = Workspace::with(&[("french.csv", FRENCH), ("x.ron", "()")]);
    let french = "french.csv --columns \"start=Heure d'arrivée,end=Départ\"";
    let teams = path("teams-portuguese.csv");
    let teams =
        format!("'{teams}' --columns 'member=Nome Completo,time=Data e hora,event=Atividade'");
    for (file, flags, words) in [
        (
            french,
            "--columns member=Name",
            "line 4: there is no column `Name` for `member`",
        ),
        (
            french,
            "--columns duration=Durée",
            "choose one of `Nom, prénom`, ",
        ),
        (
            french,
            "--columns member=départ",
            "is named for `member` and again for `end`",
        ),
        (french, "--columns end=Fin", "`end` is given twice"),
        (french, "--columns who=Nom", "unknown field `who`"),
        (
            french,
            "--words join=Oui",
            "`start` belongs to a table of sessions",
        ),
        (
            french,
            "--words waiting=Oui",
            "`Oui` for `waiting` does not occur",
        ),
        (
            french,
            "--columns \"waiting=Salle d'attente\"",
            "name the file's word for yes",
        ),
        (
            "french.csv",
            "--columns start=Arrivée,end=Départ",
            "no column `Arrivée` for `start`",
        ),
        (&teams, "", "--words 'join=Entrou,leave=Saiu'"),
        (
            &teams,
            "--columns host=Local",
            "no column `Local` for `host`",
        ),
        (
            &teams,
            "--words join=Entrou,leave=Saiu,crash=Caiu",
            "`Caiu` for `crash` does not occur",
        ),
        ("x.ron", "--columns member=Nom", "this is a scenario"),
    ] {
        work.refuses(&format!("check {file} {flags}"), words);
    }
}

#[test]
fn names_can_be_set_stored_and_exported() {
    let scenario = format!("(churn: Trace(file: \"t.csv\", {COLUMNS}))");
    let work = Workspace::with(&[("t.csv", FRENCH), ("x.ron", &scenario)]);
    let run = |line: &str| work.json(&format!("{line} --no-charts"));
    let all = run("x.ron --out all");
    let set = "--set \"churn.columns.waiting=Salle d'attente\" --set churn.words.waiting=Oui";
    let admitted = run(&format!("x.ron {set} --export --out admitted"));
    assert_eq!([&all["joins"], &admitted["joins"]], [2, 1]);
    for stored in ["admitted/scenario.ron", "admitted/export/scenario.ron"] {
        let again = run(&format!("{stored} --out again"));
        for figure in ["joins", "leaves", "mean_delay_ms"] {
            assert_eq!(again[figure], admitted[figure], "{stored}: {figure}");
        }
    }
}

/// A stored run is found by the hash of this text.
#[test]
fn a_trace_without_names_is_stored_without_them() {
    let scenario = format!("(churn: Trace(file: {:?}))", path("sessions.csv"));
    let work = Workspace::with(&[("x.ron", &scenario)]);
    work.exits(0, "x.ron --no-charts --out out");
    let stored = work.read("out/scenario.ron");
    for field in ["columns:", "words:", "upload_mbps:", "hosts:"] {
        assert!(!stored.contains(field), "{stored}");
    }
}
