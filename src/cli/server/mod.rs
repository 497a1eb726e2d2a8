//! `stuckat serve`: the commands' JSON answers over HTTP, for the netlists of one folder.

mod command_line;
mod connections;
mod folder;
mod http;
mod questions;
mod refusal;
mod routes;
mod service;
mod upload;

use std::io::{self, Write};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::time::Duration;

use hyper::header::HeaderValue;
use serde_json::{Value as Json, json};

use super::console::{CommonArgs, Console, Failure};
use super::design_args::DesignArgs;
use crate::diagnostic::{Code, Diagnostic};
use crate::report::Report;
use folder::Folder;
use http::Endpoint;
use service::Service;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  stuckat serve benchmarks\n  curl localhost:8080/netlists")]
#[command(mut_arg("netlist", |folder| {
    folder.value_name("FOLDER").help("The folder of netlists").num_args(1).action(clap::ArgAction::Set)
}))]
pub(super) struct Args {
    /// The address to listen on. There is no authentication: whoever reaches it can read the netlists
    #[arg(long, value_name = "ADDRESS", default_value_t = Ipv4Addr::LOCALHOST.into())]
    host: IpAddr,
    /// The port to listen on, or 0 for any that is free
    #[arg(long, value_name = "N", default_value_t = 8080)]
    port: u16,
    /// Let web pages from this origin, or from any with *, read the answers
    #[arg(long, value_name = "ORIGIN")]
    allow_origin: Option<HeaderValue>,
    /// Close a connection whose client is silent for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 15, value_parser = clap::value_parser!(u32).range(1..))]
    idle_timeout: u32,
    // Its one path is the folder, and its options hold for every netlist there.
    #[command(flatten)]
    design: DesignArgs,
}

struct Listening(SocketAddr);

impl Report for Listening {
    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "Listening on http://{}", self.0)
    }

    fn json(&self) -> Json {
        json!({ "url": format!("http://{}", self.0) })
    }
}

impl Args {
    /// Serves until the process is ended.
    pub(super) fn run(&self, out: &mut dyn Write, common: CommonArgs) -> Result<(), Failure> {
        let endpoint = Endpoint {
            service: Service { folder: Folder::enter(&self.design)?, seed: common.seed },
            on_loopback: self.host.is_loopback(),
            allow_origin: self.allow_origin.clone(),
            idle_timeout: Duration::from_secs(self.idle_timeout.into()),
        };
        let wanted = SocketAddr::new(self.host, self.port);
        let cannot_listen = |cause: io::Error| {
            Diagnostic::new(Code::CannotListen, format!("cannot listen on {wanted}: {}", cause.kind()))
                .help("choose another `--port` or `--host`")
        };
        let listener = TcpListener::bind(wanted).map_err(cannot_listen)?;

        let mut console = Console::new(out, common);
        let announced = console.print(&Listening(listener.local_addr().map_err(cannot_listen)?));
        console.finish(announced);
        Ok(connections::serve(listener, endpoint).map_err(cannot_listen)?)
    }
}
