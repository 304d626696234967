//! Cases, imports and exports.

use super::{Command, Context, Reply, Request};
use crate::formats::{self, BuiltinEntry, Opened, Source};
use crate::network::Network;
use crate::planning::{self, CheckResult, Model};
use crate::study::{ExpansionRule, Plan, Study};
use base64::Engine;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use ts_rs::TS;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<ListRequest>("list"),
    Command::new::<OpenRequest>("open"),
    Command::new::<AssumptionsRequest>("assumptions"),
    Command::new::<OfferRequest>("offer"),
    Command::new::<LayoutRequest>("layout"),
    Command::new::<SaveRequest>("save"),
    Command::new::<ShareRequest>("share"),
    Command::new::<ExportRequest>("export"),
    Command::new::<TemplateRequest>("template"),
    Command::new::<SheetsRequest>("write_sheets"),
];

/// Lists the built-in cases and studies.
#[derive(Deserialize, TS)]
struct ListRequest {}

impl Request for ListRequest {
    type Response = Vec<BuiltinEntry>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Vec<BuiltinEntry>> {
        Ok(formats::builtins()?)
    }
}

/// Opens the files that come with the request, or else a built-in name or a share link.
#[derive(Deserialize, TS)]
struct OpenRequest {
    /// With files, what to call them in messages.
    name: String,
    /// Each file's own name, when there are several.
    #[ts(optional)]
    file_names: Option<Vec<String>>,
}

impl Request for OpenRequest {
    type Response = Opened;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<Opened> {
        if context.files.is_empty() {
            return Ok(formats::open_name(&self.name)?);
        }
        let names = self.file_names.iter().flatten().chain(std::iter::repeat(&self.name));
        let sources: Vec<_> =
            context.files.iter().zip(names).map(|(bytes, name)| Source { name, bytes }).collect();
        Ok(formats::open_files(&sources)?)
    }
}

/// All that was assumed or left out and can change a study's results, in sentences.
#[derive(Deserialize, TS)]
struct AssumptionsRequest {
    study: Study,
}

impl Request for AssumptionsRequest {
    type Response = Vec<String>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Vec<String>> {
        Ok(formats::assumptions(&self.study))
    }
}

/// Offers candidates and grows demand, to make a planning study of an operating case.
#[derive(Deserialize, TS)]
struct OfferRequest {
    study: Study,
    /// What it leaves out takes its default.
    #[ts(optional, type = "Partial<ExpansionRule>")]
    rule: Option<ExpansionRule>,
}

#[derive(Serialize, TS)]
struct Offered {
    study: Study,
    rule: ExpansionRule,
    /// What the rule did, in sentences. They are also among the study's assumptions.
    summary: Vec<String>,
}

impl Request for OfferRequest {
    type Response = Offered;
    type Progress = ();

    fn run(mut self, _: &mut Context) -> Reply<Offered> {
        let rule = self.rule.unwrap_or_default();
        let summary = rule.apply(&mut self.study)?;
        Ok(Offered { study: self.study, rule, summary })
    }
}

/// A position for each bus, with about 100 between neighbours.
#[derive(Deserialize, TS)]
struct LayoutRequest {
    network: Network,
    /// Whether to ignore the positions that the buses have.
    #[ts(optional)]
    afresh: Option<bool>,
}

impl Request for LayoutRequest {
    type Response = Vec<[f64; 2]>;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Self::Response> {
        Ok(self.network.layout(self.afresh.unwrap_or(false)))
    }
}

/// The text of a study file.
#[derive(Deserialize, TS)]
struct SaveRequest {
    study: Study,
    #[ts(optional, type = "unknown")]
    result: Option<Value>,
}

impl Request for SaveRequest {
    type Response = String;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<String> {
        Ok(formats::write_study(&self.study, self.result.as_ref()))
    }
}

/// Tables of results as a workbook, in base64.
#[derive(Deserialize, TS)]
struct SheetsRequest {
    sheets: Vec<Listing>,
}

#[derive(Deserialize, TS)]
struct Listing {
    name: String,
    #[ts(type = "(string | number | null)[][]")]
    rows: Vec<Vec<Value>>,
}

impl Request for SheetsRequest {
    type Response = String;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<String> {
        let sheets: Vec<_> = self.sheets.iter().map(|own| (&*own.name, &own.rows[..])).collect();
        Ok(base64::engine::general_purpose::STANDARD.encode(formats::write_listings(&sheets)?))
    }
}

/// The URL fragment that carries a study.
#[derive(Deserialize, TS)]
struct ShareRequest {
    study: Study,
}

impl Request for ShareRequest {
    type Response = String;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<String> {
        Ok(formats::write_link(&self.study))
    }
}

#[derive(Clone, Copy, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
enum ExportFormat {
    Matpower,
    /// A file for each table.
    Csv,
    Xlsx,
    /// The files of PyPSA's folder.
    Pypsa,
    PypsaZip,
    Pandapower,
}

#[derive(Serialize, TS)]
struct Exported {
    files: Vec<ExportedFile>,
    /// How the plan was built into the network, and what the format does not hold, in sentences.
    notes: Vec<String>,
}

#[derive(Serialize, TS)]
struct ExportedFile {
    name: String,
    content: String,
    /// Whether the content is bytes in base64, rather than text.
    base64: bool,
}

impl ExportFormat {
    fn holds_profiles(self) -> bool {
        !matches!(self, Self::Matpower | Self::Pandapower)
    }

    /// Its notes follow those given.
    fn write(self, mut network: Network, stem: &str, mut notes: Vec<String>) -> Reply<Exported> {
        let text = |name, content| ExportedFile { name, content, base64: false };
        let bytes = |extension: &str, content: Vec<u8>| ExportedFile {
            name: format!("{stem}.{extension}"),
            content: base64::engine::general_purpose::STANDARD.encode(content),
            base64: true,
        };
        let files = match self {
            Self::Matpower => {
                notes.extend(formats::fit_to_matpower(&mut network));
                vec![text(format!("{stem}.m"), formats::write_matpower(&network, stem))]
            }
            Self::Csv => {
                let tables = formats::write_tables(&network)?.into_iter();
                tables.map(|(table, content)| text(format!("{table}.csv"), content)).collect()
            }
            Self::Xlsx => vec![bytes("xlsx", formats::write_workbook(&network)?)],
            Self::Pypsa | Self::PypsaZip => {
                let (files, own) = formats::write_pypsa(&network)?;
                notes.extend(own);
                match self {
                    Self::Pypsa => files.into_iter().map(|(name, content)| text(name, content)).collect(),
                    _ => vec![bytes("zip", formats::pack_files(files.into_iter())?)],
                }
            }
            Self::Pandapower => {
                let (content, own) = formats::write_pandapower(&network);
                notes.extend(own);
                vec![text(format!("{stem}.json"), content)]
            }
        };
        Ok(Exported { files, notes })
    }
}

/// Writes the network, with the study's growth applied and its plan built.
#[derive(Deserialize, TS)]
struct ExportRequest {
    study: Study,
    format: ExportFormat,
    /// The file's name, without its extension.
    name: String,
    /// A check already made. Its plan is built, in place of the study's.
    #[ts(optional)]
    check: Option<CheckResult>,
}

impl Request for ExportRequest {
    type Response = Exported;
    type Progress = ();

    fn run(self, context: &mut Context) -> Reply<Exported> {
        let model = Model::new(&self.study)?;
        let check = match self.check {
            None if self.study.plan != Plan::default() => {
                Some(planning::check(&model, &self.study.plan, context.host)?)
            }
            given => given,
        };
        let plan = check.as_ref().map_or(&self.study.plan, |check| &check.plan);
        let (mut network, notes) = match self.format.holds_profiles() {
            true => model.built_network_with_profiles(plan, check.as_ref())?,
            false => model.built_network(plan, check.as_ref())?,
        };
        notes.iter().for_each(|note| network.provenance.extend([" ", note]));
        self.format.write(network, &self.name, notes)
    }
}

/// A small network to fill in.
#[derive(Deserialize, TS)]
struct TemplateRequest {
    format: ExportFormat,
}

impl Request for TemplateRequest {
    type Response = Exported;
    type Progress = ();

    fn run(self, _: &mut Context) -> Reply<Exported> {
        self.format.write(formats::template()?, "template", Vec::new())
    }
}
