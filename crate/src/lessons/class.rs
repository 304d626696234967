//! The class list, and whose name a hand-in bears.

use super::{Exercise, problem};
use crate::network::Problem;

/// Students by number: the first has variant 1. An empty name is a number that nobody has.
#[derive(Clone, Copy)]
pub(super) struct Class<'a> {
    pub names: &'a [String],
    /// Other names that the lecturer has matched to a student's number.
    pub aliases: &'a [(String, u32)],
}

impl<'a> Class<'a> {
    pub fn students(self) -> impl Iterator<Item = (u32, &'a String)> {
        (1..).zip(self.names).filter(|(_, name)| !plain_name(name).is_empty())
    }

    /// The number and listed name of the student who goes by `name`. The variant tells namesakes apart.
    pub fn find(self, name: &str, variant: u32) -> Option<(u32, &'a String)> {
        let name = plain_name(name);
        let matched =
            |number| self.aliases.iter().any(|(alias, n)| *n == number && plain_name(alias) == name);
        self.students()
            .filter(|&(number, listed)| plain_name(listed) == name || matched(number))
            .min_by_key(|&(number, _)| number != variant)
    }

    /// With numbered variants, only a listed student may hand in, and only on their own.
    pub fn admit(self, exercise: &Exercise, student: &str, variant: u32) -> Result<(), Problem> {
        if exercise.variants == 0 || self.students().next().is_none() {
            return Ok(());
        }
        match self.find(student, variant) {
            Some((own, _)) if own == variant => Ok(()),
            Some((own, _)) => Err(problem(
                "variant",
                format!("It is for variant {variant}, but {student} has variant {own}."),
            )),
            None => {
                let owner = self.students().find(|&(number, _)| number == variant);
                let hint = owner.map(|(_, owner)| format!(" Variant {variant} was given to {owner}."));
                let message = format!("{student} is not on the class list.{}", hint.unwrap_or_default());
                Err(problem("student", message))
            }
        }
    }
}

/// A name as it is compared: without regard to case or spacing.
pub(super) fn plain_name(name: &str) -> String {
    // Text copied from a web page or a spreadsheet carries spaces of no width.
    let is_gap =
        |letter: char| letter.is_whitespace() || matches!(letter, '\u{200b}'..='\u{200f}' | '\u{feff}');
    // By way of capitals, so that ß meets SS, and ı meets I.
    name.replace(is_gap, "").to_uppercase().to_lowercase().replace('\u{307}', "")
}
