//! `dress families`: the codes that can be named.

use std::io::{self, Write};

use clap::Args;
use serde::Serialize;
use sim::Error;

use crate::files::print;
use crate::options::Format;
use crate::render::json;
use crate::render::style::{HEADING, paint};
use crate::status::Status;

const PREFIXES: &str = "\
dual:CODE     CODE with nodes and packets exchanged
file:PATH     a placement from a file, its form detected from its content
blocks:PATH   the same, where each set is a node
matrix:PATH   the same, where each row of 0s and 1s is a node
graph:PATH    the same, where each vertex is a node and each edge a packet";

const OTHER_CODES: &str = "\
Other codes, to compare with. They compute each repair, so `dress analyze` does not take them.";

/// List the families of codes, with their parameters
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  dress families")]
pub(crate) struct Families {
    /// The form of the list
    #[arg(long, default_value = "text", ignore_case = true)]
    #[arg(value_parser = Format::among(&[Format::Text, Format::Json]))]
    format: Format,
}

#[derive(Serialize)]
struct Catalogue {
    /// The placements. Every command takes these, so the other codes are listed apart.
    families: Vec<Family>,
    other_codes: Vec<Family>,
}

#[derive(Serialize)]
struct Family {
    name: &'static str,
    summary: &'static str,
    good_for: &'static str,
    example: &'static str,
    parameters: Vec<Parameter>,
}

#[derive(Serialize)]
struct Parameter {
    name: &'static str,
    meaning: &'static str,
    default: Option<&'static str>,
}

/// The two crates describe their families with the same methods, but share no trait.
macro_rules! describe {
    ($families:expr) => {
        Vec::from_iter($families.iter().map(|family| Family {
            name: family.name(),
            summary: family.summary(),
            good_for: family.good_for(),
            example: family.example(),
            parameters: Vec::from_iter(family.parameters().iter().map(|it| Parameter {
                name: it.name(),
                meaning: it.meaning(),
                default: it.default(),
            })),
        }))
    };
}

impl Families {
    pub(super) fn execute(&self) -> Result<Status, Error> {
        let catalogue = Catalogue {
            families: describe!(fr_core::families::FAMILIES),
            other_codes: describe!(peer_codes::FAMILIES),
        };
        print(|out| match self.format {
            Format::Json => json::write(out, &catalogue, 4),
            _ => write_text(out, &catalogue),
        })?;
        Ok(Status::Success)
    }
}

fn write_text(out: &mut dyn Write, catalogue: &Catalogue) -> io::Result<()> {
    for family in &catalogue.families {
        write_family(out, family, "analyze")?;
        writeln!(out)?;
    }
    writeln!(out, "{PREFIXES}\n\n{OTHER_CODES}")?;
    for family in &catalogue.other_codes {
        writeln!(out)?;
        write_family(out, family, "repair-table --fail 1")?;
    }
    Ok(())
}

/// The example is shown with this `command`.
fn write_family(out: &mut dyn Write, family: &Family, command: &str) -> io::Result<()> {
    writeln!(out, "{}: {}", paint(HEADING, family.name), family.summary)?;
    for Parameter { name, meaning, default } in &family.parameters {
        let default = default.map_or_else(String::new, |it| format!(" (default: {it})"));
        writeln!(out, "  {:<10}{meaning}{default}", format!("{name}="))?;
    }
    writeln!(out, "  good for  {}\n  example   dress {command} {}", family.good_for, family.example)
}
