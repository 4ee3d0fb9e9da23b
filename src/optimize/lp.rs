//! The paper's integer program (section 3) in CPLEX LP format.

use std::io::{self, Write};

use super::Problem;
use crate::units::{NO_LINK, delay_to_ms};

/// `y_i_j` puts the link from i to j in the tree, `x_m_i_j` puts it on member m's path, and `Z` is
/// the max delay in ms. Variables carry `numbers[node]`. Missing links and links into the source
/// have none.
pub(crate) fn integer_program(
    problem: &Problem,
    numbers: &[usize],
    out: &mut dyn Write,
) -> io::Result<()> {
    let count = problem.node_count();
    let exists =
        |&(from, to): &(usize, usize)| from != to && to != 0 && problem.delay(from, to) < NO_LINK;
    let out_of = |node: usize| (0..count).map(move |to| (node, to)).filter(exists);
    let into = |node: usize| (0..count).map(move |from| (from, node)).filter(exists);
    let links = || (0..count).flat_map(out_of);
    let y = |(from, to): (usize, usize)| format!("y_{}_{}", numbers[from], numbers[to]);
    let x = |member: usize, (from, to): (usize, usize)| {
        format!("x_{}_{}_{}", numbers[member], numbers[from], numbers[to])
    };

    writeln!(
        out,
        "\\ Lee and Baik, Multicast Tree to Minimize Maximum Delay in Dynamic Overlay Network, section 3"
    )?;
    writeln!(out, "Minimize\n max_delay_ms: Z\nSubject To")?;
    for member in 1..count {
        let m = numbers[member];
        let delays = links().map(|link| {
            format!(
                "+ {} {}",
                delay_to_ms(problem.delay(link.0, link.1)),
                x(member, link)
            )
        });
        let terms = delays.chain(["- Z".to_owned()]);
        row(out, &format!("delay_{m}"), terms, "<= 0")?;
        for (node, number) in numbers.iter().enumerate() {
            let leaving = out_of(node).map(|link| format!("+ {}", x(member, link)));
            let entering = into(node).map(|link| format!("- {}", x(member, link)));
            let balance = i32::from(node == 0) - i32::from(node == member);
            row(
                out,
                &format!("flow_{m}_{number}"),
                leaving.chain(entering),
                &format!("= {balance}"),
            )?;
        }
        for link in links() {
            writeln!(out, " use_{0}: {0} - {1} <= 0", x(member, link), y(link))?;
        }
    }
    let chosen = |link: (usize, usize)| format!("+ {}", y(link));
    for (node, number) in numbers.iter().enumerate() {
        let degree = problem.slots(node) + usize::from(node != 0);
        row(
            out,
            &format!("degree_{number}"),
            out_of(node).chain(into(node)).map(chosen),
            &format!("<= {degree}"),
        )?;
    }
    row(
        out,
        "links",
        links().map(chosen),
        &format!("= {}", count - 1),
    )?;
    // GLPK reads no empty section.
    if links().next().is_some() {
        writeln!(out, "Binary")?;
    }
    for link in links() {
        writeln!(out, " {}", y(link))?;
        (1..count).try_for_each(|member| writeln!(out, " {}", x(member, link)))?;
    }
    writeln!(out, "End")
}

fn row(
    out: &mut dyn Write,
    name: &str,
    terms: impl Iterator<Item = String>,
    end: &str,
) -> io::Result<()> {
    let mut terms = terms.enumerate().peekable();
    if terms.peek().is_none() {
        // A row needs a variable, and this one may be what shows that there is no tree.
        return writeln!(out, " {name}: 0 Z {end}");
    }
    write!(out, " {name}:")?;
    for (position, term) in terms {
        // CPLEX reads lines of at most 560 characters.
        write!(
            out,
            "{} {term}",
            if position % 8 == 7 { "\n  " } else { "" }
        )?;
    }
    writeln!(out, " {end}")
}
