//! How `stuckat serve` speaks HTTP.

use std::io::{Read, Write};
use std::net::Shutdown;

use super::client::Server;

const LISTING: &str = "GET /netlists HTTP/1.1\r\nHost: localhost\r\n\r\n";
const QUESTION: &str = r#"{"file_name": "c17.bench", "random": 3}"#;

/// All that the server sends after `requests`, until it closes the connection.
fn exchange(server: &Server, requests: &str, ends_sending: bool) -> String {
    let mut stream = server.connect();
    stream.write_all(requests.as_bytes()).unwrap();
    if ends_sending {
        stream.shutdown(Shutdown::Write).unwrap();
    }
    let mut received = String::new();
    stream.read_to_string(&mut received).unwrap();
    received
}

fn statuses(received: &str) -> Vec<&str> {
    received.lines().filter(|line| line.starts_with("HTTP/1.")).map(|line| &line[9..12]).collect()
}

fn post(path: &str, headers: &str) -> String {
    format!("POST {path} HTTP/1.1\r\nHost: localhost\r\n{headers}Content-Length: {}\r\n\r\n", QUESTION.len())
}

#[test]
fn a_silent_connection_is_closed_with_no_answer_that_was_not_asked_for() {
    let server = &Server::start(&["--idle-timeout", "1"]);
    let cases = [("", &[][..]), (LISTING, &["200"]), ("GET /net", &[]), (&post("/fsim", ""), &["408"])];
    std::thread::scope(|scope| {
        for (sent, expected) in cases {
            scope.spawn(move || assert_eq!(statuses(&exchange(server, sent, false)), expected, "{sent}"));
        }
    });
}

#[test]
fn pipelined_requests_are_answered_in_order_even_after_a_refusal() {
    let requests = [LISTING, &post("/nowhere", ""), QUESTION, &post("/fsim", ""), QUESTION, LISTING].concat();
    let received = exchange(&Server::start(&[]), &requests, true);
    assert_eq!(statuses(&received), ["200", "404", "200", "200"]);
    assert!(received.split("HTTP/1.1").nth(3).unwrap().contains(r#""patterns":3"#), "{received}");
}

#[test]
fn each_form_of_request_gets_its_status() {
    let server = Server::start(&[]);
    let long_header = format!("GET / HTTP/1.1\r\nHost: localhost\r\n{}", "A: b\r\n".repeat(200));
    let cases = [
        ("GET netlists HTTP/1.1\r\nHost: localhost\r\n", "400"),
        ("GET netlists/c17.bench HTTP/1.1\r\nHost: localhost\r\n", "400"),
        ("GET * HTTP/1.1\r\nHost: localhost\r\n", "400"),
        ("OPTIONS * HTTP/1.1\r\nHost: localhost\r\n", "204"),
        ("GET http://localhost/netlists HTTP/1.1\r\nHost: localhost\r\n", "200"),
        ("GET http://page.example/netlists HTTP/1.1\r\nHost: localhost\r\n", "403"),
        ("GET / HTTP/1.1\r\nHost: [::1]:80\r\n", "200"),
        ("GET / HTTP/1.1\r\n", "400"),
        ("GET / HTTP/1.1\r\nHost: localhost\r\nHost: page.example\r\n", "400"),
        ("GET / HTTP/1.0\r\n", "200"),
        ("hello\r\n", "400"),
        ("DELETE /netlists HTTP/1.1\r\nHost: localhost\r\n", "405"),
        ("POST /fsim HTTP/1.1\r\nHost: localhost\r\nContent-Length: 10\r\n", "400"),
        (&long_header, "431"),
    ];
    for (head, status) in cases {
        assert_eq!(statuses(&exchange(&server, &format!("{head}\r\n"), true)), [status], "{head}");
    }
}

#[test]
fn head_gets_the_headers_of_get_and_no_body() {
    let server = Server::start(&[]);
    let whole = exchange(&server, LISTING, true);
    let length = whole.split_once("\r\n\r\n").unwrap().1.len();
    let head = exchange(&server, &LISTING.replace("GET", "HEAD"), true);
    assert!(head.contains(&format!("content-length: {length}\r\n")) && head.ends_with("\r\n\r\n"), "{head}");
}

#[test]
fn a_client_that_asks_first_is_told_to_continue_unless_it_is_refused() {
    let server = Server::start(&[]);
    let expect = "Expect: 100-continue\r\n";
    assert_eq!(statuses(&exchange(&server, &post("/nowhere", expect), false)), ["404"]);

    let mut stream = server.connect();
    stream.write_all(post("/fsim", &format!("{expect}Connection: close\r\n")).as_bytes()).unwrap();
    let mut invitation = [0; 12];
    stream.read_exact(&mut invitation).unwrap();
    assert_eq!(&invitation, b"HTTP/1.1 100");
    stream.write_all(QUESTION.as_bytes()).unwrap();
    let mut rest = String::new();
    stream.read_to_string(&mut rest).unwrap();
    assert_eq!(statuses(&rest), ["200"]);
}
