//! Accepts connections and keeps them alive. One thread does all the talking, and others the work.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio_io_timeout::TimeoutWriter;

use super::http::Endpoint;

/// Further clients wait in the system's queue.
const MOST_CONNECTIONS: usize = 128;
/// The request line and the headers.
const MOST_HEAD_BYTES: usize = 64 << 10;
/// As much as the main thread has, where the commands usually run.
const STACK_BYTES: usize = 8 << 20;
/// Accepting fails while the process has no descriptor left, and trying again at once would spin.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(100);

/// Returns only if it cannot start.
pub(super) fn serve(listener: std::net::TcpListener, endpoint: Endpoint) -> io::Result<()> {
    // This bounds the memory in use. With two, one long request does not hold up all others.
    let workers = rayon::current_num_threads().max(2);
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .max_blocking_threads(workers)
        .thread_stack_size(STACK_BYTES)
        .build()?;
    listener.set_nonblocking(true)?;
    runtime.block_on(async { accept(TcpListener::from_std(listener)?, Arc::new(endpoint)).await })
}

async fn accept(listener: TcpListener, endpoint: Arc<Endpoint>) -> io::Result<()> {
    let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
    loop {
        let place = Arc::clone(&places).acquire_owned().await.map_err(io::Error::other)?;
        let Ok((stream, _)) = listener.accept().await else {
            tokio::time::sleep(PAUSE_AFTER_FAILURE).await;
            continue;
        };
        let endpoint = Arc::clone(&endpoint);
        tokio::spawn(async move {
            // A client that falls silent or goes away is owed nothing more.
            let _ = converse(stream, endpoint).await;
            drop(place);
        });
    }
}

async fn converse(stream: TcpStream, endpoint: Arc<Endpoint>) -> hyper::Result<()> {
    let mut stream = TimeoutWriter::new(stream);
    stream.set_timeout(Some(endpoint.idle_timeout));
    let mut protocol = http1::Builder::new();
    protocol.timer(TokioTimer::new()).header_read_timeout(endpoint.idle_timeout);
    // Some clients, such as `nc`, shut their side as soon as the request is sent.
    protocol.half_close(true).max_buf_size(MOST_HEAD_BYTES);
    let respond = service_fn(move |request| {
        let endpoint = Arc::clone(&endpoint);
        async move { Ok::<_, Infallible>(endpoint.respond(request).await) }
    });
    protocol.serve_connection(TokioIo::new(Box::pin(stream)), respond).await
}
