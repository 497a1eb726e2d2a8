//! `stuckat serve`: the commands' JSON answers over HTTP, for the netlists of one folder.

mod folder;
mod http;
mod questions;
mod routes;
mod workers;

use std::io::{self, Write};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::time::Duration;

use oxhttp::model::{HeaderValue, StatusCode};
use serde_json::{Value as Json, json};

use super::console::{CommonArgs, Console, Failure};
use super::design_args::DesignArgs;
use crate::diagnostic::{Code, Diagnostic, Error};
use crate::report::Report;
use folder::Folder;
use workers::Workers;

const MOST_CONNECTIONS: usize = 128;
/// How long a connection may be silent before it is closed.
const PATIENCE: Duration = Duration::from_secs(15);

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
    // Its one path is the folder, and its options hold for every netlist there.
    #[command(flatten)]
    design: DesignArgs,
}

/// What all connections share.
struct Service {
    folder: Folder,
    workers: Workers,
    on_loopback: bool,
    allow_origin: Option<HeaderValue>,
    seed: u64,
}

/// Why a request gets no answer.
struct Refusal {
    status: StatusCode,
    error: Error,
}

impl Refusal {
    fn new(status: StatusCode, error: impl Into<Error>) -> Self {
        Self { status, error: error.into() }
    }

    fn bad_request(status: StatusCode, message: impl Into<String>) -> Self {
        Self::new(status, Diagnostic::new(Code::BadRequest, message))
    }
}

/// A request that is well formed, but that the compiler or a command objects to.
impl<E: Into<Error>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, error)
    }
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
        let service = Service {
            folder: Folder::enter(&self.design)?,
            workers: Workers::new(rayon::current_num_threads()),
            on_loopback: self.host.is_loopback(),
            allow_origin: self.allow_origin.clone(),
            seed: common.seed,
        };
        let wanted = SocketAddr::new(self.host, self.port);
        let cannot_listen = |cause: io::Error| {
            Diagnostic::new(Code::CannotListen, format!("cannot listen on {wanted}: {}", cause.kind()))
                .help("choose another `--port` or `--host`")
        };
        // The HTTP server does not say which port it got, so ask for a free one first.
        let address =
            TcpListener::bind(wanted).and_then(|probe| probe.local_addr()).map_err(cannot_listen)?;
        let server = oxhttp::Server::new(move |request| service.respond(request))
            .bind(address)
            .with_global_timeout(PATIENCE)
            .with_max_concurrent_connections(MOST_CONNECTIONS)
            .spawn()
            .map_err(cannot_listen)?;

        let mut console = Console::new(out, common);
        let announced = console.print(&Listening(address));
        console.finish(announced);
        Ok(server.join().map_err(cannot_listen)?)
    }
}
