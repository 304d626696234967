//! Sets marked files against the class list. No plan is checked here, so a list may change after marking.

use super::Exercise;
use super::class::{Class, plain_name};
use super::marking::{MarkRow, MarkVerdict};

/// One row for each file, in order, then one for each listed student who handed in nothing.
pub(crate) fn tally(
    exercise: &Exercise,
    names: &[String],
    aliases: &[(String, u32)],
    mut rows: Vec<MarkRow>,
) -> Vec<MarkRow> {
    let class = Class { names, aliases };
    let mut present = Vec::new();
    for row in &mut rows {
        let (Some(student), Some(variant)) = (row.student.clone(), row.variant) else { continue };
        if let (Some(_), Err(refusal)) = (row.points, class.admit(exercise, &student, variant)) {
            let (file, student) = (row.file.clone(), row.student.clone());
            *row = MarkRow {
                file,
                student,
                variant: row.variant,
                remark: refusal.message,
                ..MarkRow::default()
            };
        }
        if let Some((number, listed)) = class.find(&student, variant) {
            row.listed_as = Some(listed.clone());
            if plain_name(listed) != plain_name(&student) {
                row.remark += &format!(" Handed in as {student}.");
            }
            // Without variants, nothing tells namesakes apart: each file stands for one more of them.
            let unseen = |&(other, name): &(u32, &String)| name == listed && !present.contains(&other);
            let namesake = class.students().find(unseen).filter(|_| exercise.variants == 0);
            present.push(namesake.map_or(number, |(other, _)| other));
        }
    }
    note_repeats(&mut rows);
    let absent = class.students().filter(|(number, _)| !present.contains(number));
    rows.extend(absent.map(|(number, name)| MarkRow {
        student: Some(name.clone()),
        listed_as: Some(name.clone()),
        variant: Some(if exercise.variants > 0 { number } else { 0 }),
        verdict: MarkVerdict::Missing,
        ..MarkRow::default()
    }));
    rows
}

/// Two files with one name, or on one numbered variant, are both marked: which counts is the lecturer's call.
fn note_repeats(rows: &mut [MarkRow]) {
    // Listed namesakes each have their own variant.
    let author = |row: &MarkRow| match &row.listed_as {
        Some(listed) => (plain_name(listed), row.variant),
        None => (plain_name(row.student.as_deref().unwrap_or_default()), None),
    };
    let authors: Vec<_> = rows.iter().map(author).collect();
    let marked: Vec<usize> = (0..rows.len()).filter(|&index| rows[index].points.is_some()).collect();
    for &index in &marked {
        let others = || marked.iter().copied().filter(|&other| other != index);
        let variant = rows[index].variant.filter(|&variant| variant > 0);
        let note = if let Some(other) = others().find(|&other| authors[other] == authors[index]) {
            format!(" The same student also handed in {}.", rows[other].file)
        } else if let Some(other) =
            others().find(|&other| variant.is_some() && rows[other].variant == variant)
        {
            format!(" {} has the same variant.", rows[other].student.as_deref().unwrap_or_default())
        } else {
            continue;
        };
        rows[index].remark += &note;
    }
}
