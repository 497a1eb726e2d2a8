//! What `stuckat serve` refuses to read or to do.

use serde_json::json;

use super::client::{INVERTER, Server};

#[test]
fn no_name_leaves_the_folder() {
    let server = Server::start(&[]);
    let outside = server.scratch.file("outside.bench", INVERTER);
    server.serve(".hidden.bench", INVERTER);
    for name in [
        "../outside.bench",
        "lab/../../outside.bench",
        &outside,
        ".hidden.bench",
        "lab",
        "-",
        "",
        "c17.bench\0",
    ] {
        let reply = server.post("/fsim", json!({"file_name": name, "random": 1}));
        assert_eq!(reply.refusal(), (404, "E0001"), "{name}");
    }
    for path in ["../outside.bench", "%2e%2e%2foutside.bench", &outside] {
        assert_eq!(server.get(&format!("/netlists/{path}")).refusal(), (404, "E0001"), "{path}");
    }
}

#[test]
#[cfg(unix)]
fn a_symbolic_link_is_followed_only_within_the_folder() {
    let server = Server::start(&[]);
    server.scratch.file("outside.bench", INVERTER);
    for (link, target) in [("out.bench", "../outside.bench"), ("up", ".."), ("in.bench", "c17.bench")] {
        std::os::unix::fs::symlink(target, server.scratch.path(&format!("served/{link}"))).unwrap();
    }
    assert_eq!(server.get("/netlists").ok()["netlists"], json!(["c17.bench", "in.bench"]));
    assert_eq!(server.get("/netlists/in.bench").status, 200);
    assert_eq!(server.get("/netlists/out.bench").status, 404);
    assert_eq!(server.get("/netlists/up/outside.bench").status, 404);
}

#[test]
fn an_include_is_followed_only_within_the_folder() {
    let server = Server::start(&[]);
    let module = "module private_name(input a, output y); not(y, a); endmodule\n";
    let outside = server.scratch.file("outside.v", module);
    server.serve("inside.v", module);
    let including = |file: &str| {
        server.serve("lab/top.v", format!("`include \"{file}\"\n"));
        server.get("/netlists/lab/top.v")
    };
    assert!(including("../inside.v").ok().to_string().contains("private_name"));

    server.serve(".hidden.v", module);
    let mut escapes = vec!["../../outside.v", "../.hidden.v", &outside];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, server.scratch.path("served/lab/link.v")).unwrap();
        escapes.push("link.v");
    }
    for file in escapes {
        let reply = including(file);
        assert!(reply.status == 422 && !reply.body.to_string().contains("private_name"), "{file}: {reply:?}");
    }
}

#[test]
fn a_request_cannot_pass_an_option_to_the_command() {
    let server = Server::start(&[]);
    let page = server.scratch.path("page.html");
    let in_a_value = json!({"file_name": "c17.bench", "random": 1, "faults": [format!("--report={page}")]});
    assert_eq!(server.post("/fsim", in_a_value).status, 422);
    assert_eq!(
        server.post("/fsim", json!({"file_name": "c17.bench", "random": 1, "report": page})).status,
        400
    );
    assert!(!std::path::Path::new(&page).exists());
}

#[test]
fn an_oversized_body_is_refused() {
    let server = Server::start(&[]);
    let request = json!({"file_name": "c17.bench", "random": 1}).to_string();
    let padded = |length: usize| request.clone() + &" ".repeat(length - request.len());
    assert_eq!(server.post("/fsim", padded((1 << 20) + 1)).refusal(), (413, "E0601"));

    let chunked = format!("{:x}\r\n{}\r\n0\r\n\r\n", 2 << 20, padded(2 << 20));
    let reply =
        server.send("POST /fsim", "Host: localhost\r\nTransfer-Encoding: chunked", chunked.as_bytes());
    assert_eq!(reply.refusal(), (413, "E0601"));

    let promised = server.send("POST /fsim", "Host: localhost\r\nContent-Length: 999999999999999", b"");
    assert_eq!(promised.refusal(), (413, "E0601"));
    assert_eq!(server.post("/fsim", padded(1 << 20)).status, 200);
}

#[test]
fn too_much_work_is_refused() {
    let server = Server::start(&[]);
    let wires = |count| (0..count).map(|net| format!("INPUT({net})\nOUTPUT({net})\n")).collect::<String>();
    server.serve("wide.bench", wires(70));
    server.serve("large.bench", wires(101_000));
    std::fs::File::create(server.scratch.path("served/long.bench")).unwrap().set_len(33 << 20).unwrap();
    let requests = [
        ("/fsim", json!({"file_name": "c17.bench", "random": u64::MAX})),
        ("/fsim", json!({"file_name": "c17.bench", "random": 100_000, "lists": true})),
        ("/fsim", json!({"file_name": "wide.bench", "exhaustive": true})),
        ("/fsim", json!({"file_name": "large.bench", "random": 1})),
        ("/fsim", json!({"file_name": "long.bench", "random": 1})),
        ("/fsim", json!({"file_name": "c17.bench", "random": 10_000_000, "engine": "serial"})),
        ("/atpg", json!({"file_name": "c17.bench", "backtracks": 1_000_000})),
        ("/atpg", json!({"file_name": "c17.bench", "detect": 1_000_000})),
        ("/atpg", json!({"file_name": "c17.bench", "conflicts": u64::MAX})),
        ("/diff", json!({"file_name": "c17.bench", "stuck_at": {"wire_name": 3, "value": 0}, "limit": 1001})),
    ];
    for (route, request) in requests {
        assert_eq!(server.post(route, &request).refusal(), (422, "E0601"), "{request}");
    }
}

#[test]
fn web_pages_get_answers_only_when_they_are_allowed() {
    let closed = Server::start(&[]);
    assert!(!closed.get("/netlists").head.contains("access-control"));
    assert_eq!(closed.send("GET /netlists", "Host: page.example", b"").refusal(), (403, "E0612"));

    let open = Server::start(&["--allow-origin", "https://course.example"]);
    let preflight = open.send("OPTIONS /simulate", "Host: localhost", b"");
    assert_eq!(preflight.status, 204);
    assert!(preflight.head.contains("access-control-allow-headers: content-type"));
    assert!(open.get("/netlists").head.contains("access-control-allow-origin: https://course.example"));
}
