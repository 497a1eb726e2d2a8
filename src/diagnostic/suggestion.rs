//! Finds what a name that is unknown was meant to be.

/// Up to `most` candidates that `wanted` may be a misspelling of, nearest first.
pub(crate) fn nearest<S: AsRef<str>>(
    wanted: &str,
    candidates: impl IntoIterator<Item = S>,
    most: usize,
) -> Vec<S> {
    // Edit distance is quadratic, and nobody types a name this long.
    if wanted.len() > 200 {
        return Vec::new();
    }
    let wanted = wanted.to_lowercase();
    let tolerance = wanted.chars().count() / 3 + 1;
    let mut near: Vec<(usize, S)> = candidates
        .into_iter()
        .filter(|candidate| candidate.as_ref().len().abs_diff(wanted.len()) <= tolerance)
        .map(|each| (strsim::osa_distance(&wanted, &each.as_ref().to_lowercase()), each))
        .filter(|(distance, _)| *distance <= tolerance)
        .collect();
    near.sort_by_key(|(distance, _)| *distance);
    near.into_iter().take(most).map(|(_, candidate)| candidate).collect()
}

/// Whether `written` can only be a slip for the gate or cell `known`. Nearness is not enough, since
/// `MAJ` is near `MUX` and `dff` near `buf`. Slips are another letter case, two letters swapped, a
/// letter doubled, a count of inputs added, and another drive strength.
pub(super) fn is_slip_for(written: &str, known: &str) -> bool {
    let (written, known) = (written.to_ascii_lowercase(), known.to_ascii_lowercase());
    let without_doubles = |name: &str| {
        let mut letters: Vec<char> = name.chars().collect();
        letters.dedup_by(|next, letter| next == letter && !letter.is_ascii_digit());
        letters
    };
    let is_swap = written.len() == known.len() && {
        let (written, known) = (written.as_bytes(), known.as_bytes());
        let at = written.iter().zip(known).take_while(|(left, right)| left == right).count();
        matches!((&written[at..], &known[at..]), ([a, b, rest @ ..], [c, d, known_rest @ ..])
            if (a, b) == (d, c) && rest == known_rest && !a.is_ascii_digit() && !b.is_ascii_digit())
    };
    is_swap
        || without_doubles(&written) == without_doubles(&known)
        || without_number(&written) == known
        || without_strength(&written) == without_strength(&known)
}

fn without_number(name: &str) -> &str {
    name.trim_end_matches(|each: char| each.is_ascii_digit())
}

/// `nand2` of `nand2_4`, `nand2_x4` and `nand2x4`.
fn without_strength(name: &str) -> &str {
    let stem = without_number(name);
    let after_count =
        stem.strip_suffix('x').filter(|rest| rest.ends_with(|each: char| each.is_ascii_digit()));
    stem.strip_suffix("_x").or(stem.strip_suffix('_')).or(after_count).unwrap_or(name)
}

#[cfg(test)]
mod tests {
    use super::is_slip_for;

    #[test]
    fn a_gate_of_another_function_is_no_slip() {
        for (written, known) in [
            ("NADN", "NAND"),
            ("xorr", "XOR"),
            ("NAND2", "nand"),
            ("nand2_3", "nand2_1"),
            ("NAND2X4", "NAND2X1"),
            ("INV", "INV_X1"),
        ] {
            assert!(is_slip_for(written, known), "{written}");
        }
        for (written, known) in [
            ("MAJ", "MUX"),
            ("dff", "buf"),
            ("ADD", "AND"),
            ("ANDN", "NAND"),
            ("NMUX", "MUX"),
            ("DFFR", "DFF"),
            ("nand3_1", "nand2_1"),
            ("mux4", "mux2"),
            ("aoi221", "aoi21"),
            ("aoi12", "aoi21"),
        ] {
            assert!(!is_slip_for(written, known), "{written}");
        }
    }
}
