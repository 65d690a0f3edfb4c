//! `dress families`: the codes that can be named.

use std::io::{self, Write};

use clap::Args;
use fr_core::families::{FAMILIES, Family, Parameter};
use serde_json::{Value, json};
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

/// List the families of codes, with their parameters
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  dress families")]
pub(crate) struct Families {
    /// The form of the list
    #[arg(long, default_value = "text", ignore_case = true)]
    #[arg(value_parser = Format::among(&[Format::Text, Format::Json]))]
    format: Format,
}

impl Families {
    pub(super) fn execute(&self) -> Result<Status, Error> {
        print(|out| {
            if self.format == Format::Json {
                return json::write(
                    out,
                    &json!({ "families": Value::from_iter(FAMILIES.iter().map(to_json)) }),
                    4,
                );
            }
            FAMILIES.iter().try_for_each(|family| write_text(out, family))?;
            writeln!(out, "{PREFIXES}")
        })?;
        Ok(Status::Held)
    }
}

fn write_text(out: &mut dyn Write, family: &Family) -> io::Result<()> {
    writeln!(out, "{}: {}", paint(HEADING, family.name()), family.summary())?;
    for parameter in family.parameters() {
        let default =
            parameter.default().map_or_else(String::new, |it| format!(" (default: {it})"));
        writeln!(
            out,
            "  {:<10}{}{default}",
            format!("{}=", parameter.name()),
            parameter.meaning()
        )?;
    }
    writeln!(
        out,
        "  good for  {}\n  example   dress analyze {}\n",
        family.good_for(),
        family.example()
    )
}

fn to_json(family: &Family) -> Value {
    let parameter = |it: &Parameter| json!({ "name": it.name(), "meaning": it.meaning(), "default": it.default() });
    json!({
        "name": family.name(),
        "summary": family.summary(),
        "good_for": family.good_for(),
        "example": family.example(),
        "parameters": Value::from_iter(family.parameters().iter().map(parameter)),
    })
}
