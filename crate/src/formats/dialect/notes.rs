//! Sentences about many elements, each said once with the elements that it concerns.

use crate::formats::ImportReport;
use crate::formats::report::listed;

#[derive(Default)]
pub struct Notes {
    /// Whether it is a warning, the sentence, and the elements.
    said: Vec<(bool, String, Vec<String>)>,
}

impl Notes {
    /// Notes what stands in for something that the file leaves open.
    pub fn assume(&mut self, sentence: &str, element: &str) {
        self.add(false, sentence, element);
    }

    /// Notes what is not modelled, so that results differ from the other tool's.
    pub fn warn(&mut self, sentence: &str, element: &str) {
        self.add(true, sentence, element);
    }

    fn add(&mut self, is_warning: bool, sentence: &str, element: &str) {
        match self.said.iter_mut().find(|own| own.1 == sentence) {
            Some(own) => own.2.push(element.into()),
            None => self.said.push((is_warning, sentence.into(), vec![element.into()])),
        }
    }

    pub fn tell(self, report: &mut ImportReport) {
        for (is_warning, sentence, elements) in self.said {
            let list = if is_warning { &mut report.warnings } else { &mut report.assumed };
            list.push(format!("{sentence}: {}.", listed(&elements)));
        }
    }
}
