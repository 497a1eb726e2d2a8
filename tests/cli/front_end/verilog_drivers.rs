//! Verilog whose nets are not simply driven by one gate: latches, buses, black boxes and open pins.

use super::{ask, compile_text, lines, truth_tables};
use crate::support::{Scratch, program, public_circuit, run, stuckat, stuckat_json};

/// `y` as `e`, `a` and `b` count from 000 to 111.
#[track_caller]
fn table(items: &str) -> String {
    let tables = truth_tables(&format!("module m (input e, a, b, output y); {items} endmodule"), &[]);
    tables.trim_start_matches("y=").to_owned()
}

fn warnings(netlist: &str, options: &[&str]) -> Vec<String> {
    let answer = ask(netlist, "check", options);
    let all = answer["diagnostics"].as_array().unwrap().iter();
    all.map(|each| each["code"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_bus_has_the_value_on_which_its_enabled_drivers_agree() {
    for (items, expected) in [
        ("bufif1 (y, a, e);", "XXXX0011"),
        ("notif0 (y, a, e);", "1100XXXX"),
        ("bufif1 (y, a, e); bufif0 (y, b, e);", "01010011"),
        ("bufif1 g[1:0] (y, {a, b}, e);", "XXXX0XX1"),
        ("assign y = e ? a : 1'bz; assign y = e ? 'hz : ~b;", "10100011"),
        ("assign y = e ? a : b ? 1'b1 : 1'bz;", "X1X10011"),
        ("notif1 (y, a, e); pullup (y);", "11111100"),
        ("tri0 y; bufif1 (y, a, e);", "00000011"),
        ("tri1 n; and (y, n, a);", "00110011"),
        ("wand y; assign y = a; not (y, b);", "00100010"),
        ("wor y; assign y = a, y = b; bufif1 (y, 1'b1, e);", "01111111"),
        ("bufif1 (s, a, e); bufif0 (t, b, e); assign y = s, y = t;", "01010011"),
        ("assign y = a, y = 1'bz;", "00110011"),
    ] {
        assert_eq!(table(items), expected, "{items}");
    }
}

#[test]
fn an_assign_conducts_one_way() {
    // Were `t` and `bus` one net, `y` would see the pull.
    assert_eq!(table("tri1 bus; bufif1 (t, a, e); assign bus = t; buf (y, t);"), "XXXX0011");
    assert_eq!(table("wand w; assign w = n, w = b; not (n, a); buf (y, n);"), "11001100");
}

#[test]
fn a_net_type_changes_nothing_for_one_ordinary_driver() {
    for kind in ["wire", "tri0", "tri1", "wand", "wor"] {
        let text = format!(
            "module m (input a, output y, z); {kind} n, y; not (n, a); assign y = n; not (z, n); endmodule"
        );
        assert_eq!(lines(&text, &[]), "a n n->z n->(out) z", "{kind}");
    }
}

#[test]
fn a_latch_is_its_data_while_it_is_enabled() {
    for (items, expected) in [
        ("reg y; always @* if (e) y = a;", "XXXX0011"),
        ("reg y; always_latch if (!e) y <= a ^ b;", "0110XXXX"),
        ("reg y; always @(e or a or b) if (b) y = 0; else if (e) y = a;", "X0X00010"),
        (r"\$_DLATCH_N_ u (.E(e), .D(a), .Q(y));", "0011XXXX"),
    ] {
        assert_eq!(table(items), expected, "{items}");
    }
}

#[test]
fn an_inout_with_a_three_state_driver_is_an_input_and_an_output() {
    for pad in ["bufif1 (p, a, e);", "assign t = e ? a : 1'bz, p = t;"] {
        let text = format!("module m (input e, a, inout p, output y); {pad} not (y, p); endmodule");
        assert_eq!(truth_tables(&text, &[]), "p=01010011 y=10101100", "{pad}");
    }
    assert_eq!(
        truth_tables("module m (inout p, output y); assign p = 1'bz; not (y, p); endmodule", &[]),
        "y=10"
    );
}

#[test]
fn an_x_a_z_or_an_open_pin_that_logic_reads_is_unknown() {
    for items in [
        "assign y = a & 1'bx;",
        "and (y, a, 1'bz);",
        "wire n = 1'bx; and (y, a, n);",
        r"\$_AND_ u (.A(a), .Y(y));",
        "both u (.p(a), .q(), .y(y)); endmodule module both (input p, q, output y); and (y, p, q);",
    ] {
        let text = format!("module m (input a, output y); {items} endmodule");
        assert_eq!(truth_tables(&text, &[]), "y=0X", "{items}");
        assert_eq!(warnings(&text, &[]), ["W0402"], "{items}");
    }
}

#[test]
fn the_outputs_of_a_black_box_are_unknown() {
    let top = "module m (input a, output y, inout VPWR, analog); wire [1:0] q; wire nowhere;
        ram u (.a({a, a}), .q(q), .open(nowhere), .VPWR(VPWR), .pad(analog)); and (y, a, q[1]); endmodule ";
    let ports = "module ram (input [1:0] a, input open, output [1:0] q, inout VPWR, pad);";
    for (ram, options) in [
        (String::new(), &["--black-box", "ram"][..]),
        (format!("{ports} endmodule"), &[]),
        (format!("{ports} assign q = a; endmodule"), &["--black-box", "ram"]),
        (format!("{ports} reg m [0:3]; endmodule"), &["--black-box", "ram"]),
    ] {
        let text = format!("{top} {ram}");
        assert_eq!(truth_tables(&text, options), "y=0X", "{ram}");
        assert_eq!(warnings(&text, options), ["W0401"], "{ram}");
        assert_eq!(ask(&text, "atpg", &[options, &["--fault", "u/a[0]/1"]].concat())["faults"]["blocked"], 1);
    }
    assert!(run(program().args(["check", "-"]), top).stderr.contains("--black-box ram"));
}

#[test]
fn a_library_cell_may_have_buses_and_a_macro_may_have_gates() {
    let scratch = Scratch::new();
    let library = scratch.file(
        "buses.lib",
        r#"library (buses) { type (two) { base_type : array; bit_from : 1; bit_to : 0; bit_width : 2; }
          cell (INV2) { bus (A) { bus_type : two; direction : input; }
            bus (Y) { bus_type : two; direction : output; function : "!A"; } }
          cell (ROM) { bus (A) { bus_type : two; direction : input; } pin (Q) { direction : output; } } }"#,
    );
    let options = ["--liberty", &library];
    let top = "module m (input [1:0] a, output [1:0] y, output q); INV2 u (.A(a), .Y(y)); ROM r (.A(a), .Q(q)); endmodule ";
    assert_eq!(truth_tables(top, &options), "y[1]=1100 y[0]=1010 q=XXXX");
    let gates = "module ROM (input [1:0] A, output Q); assign Q = ^A; endmodule";
    assert_eq!(
        truth_tables(&[top, gates].concat(), &[&options[..], &["--top", "m"]].concat()),
        "y[1]=1100 y[0]=1010 q=0110"
    );
}

#[test]
fn what_place_and_route_leaves_behind_is_left_out() {
    let text = "module inv (input a, input [1:0] spare, output y); not (y, a); endmodule
        module m (input west, east, output y, z); wire VGND;
        assign east = west;
        inv u (.a(east), .spare({SYNOPSYS_UNCONNECTED_1, east}), .y(y));
        or (z, east, VGND);
        tap t (.VGND(VGND)); fill f (); lib_diode_2 d (.DIODE(west), .VGND(VGND)); endmodule";
    assert_eq!(truth_tables(text, &[]), "y=10 z=01");
    assert_eq!(warnings(text, &[]), ["W0304"]);
}

#[test]
fn a_net_with_no_driver_is_only_a_warning_if_nothing_comes_of_it() {
    for declaration in ["", "wire nowhere;"] {
        let text = format!(
            "module m (input a, output y); {declaration} not (y, a), (n, nowhere), (spare, n); endmodule"
        );
        assert!(warnings(&text, &[]).contains(&"W0311".to_owned()), "{declaration}");
    }
}

#[test]
fn of_the_pins_of_one_wire_one_stays_an_input() {
    let joined = |read: &str| {
        format!(
            "module m (input n, e, s, w, output y); assign w = n, w = e, w = s; not (y, {read}); endmodule"
        )
    };
    for (read, input) in [("w", "n"), ("s", "s")] {
        assert_eq!(compile_text(&joined(read)).unwrap().input_names(), [input]);
        assert_eq!(truth_tables(&joined(read), &[]), "y=10");
    }
    assert!(compile_text(&joined("n & s")).unwrap_err().to_string().contains("E0303"));
    let inside = format!("module top (input a, output y); m u (.e(a), .y(y)); endmodule {}", joined("w"));
    assert_eq!(truth_tables(&inside, &[]), "y=10");
}

#[test]
fn an_error_for_what_has_no_model_names_the_innermost_module_to_leave_out() {
    for items in [
        "assign q = c + d;",
        "reg q; always @* q = c & d;",
        "reg q; always @(c) if (c) q = d;",
        "reg q; always @(posedge c) begin q <= d; q = 0; end",
        "reg q; always @(posedge c) case (d) 0: q <= 1; endcase",
        "assign (weak0, weak1) q = c ? d : 1'bz;",
        "nmos (q, d, c);",
    ] {
        let text = format!(
            "module inner (c, d, q); input c, d; output q; {items} endmodule
             module outer (input a, b, output y); inner u (a, b, y); endmodule
             module m (input a, b, output y); outer u (a, b, n); and (y, a, n); endmodule"
        );
        let refusal = run(program().args(["check", "-"]), &text).stderr;
        assert!(refusal.contains("`--black-box inner`") && !refusal.contains("box outer"), "{refusal}");
        assert_eq!(truth_tables(&text, &["--black-box", "inner"]), "y=00XX", "{items}");
    }
}

/// Shapes that taped-out chips have: a box that only listens, and flip-flops in parallel.
#[test]
fn every_command_takes_a_box_without_outputs_and_a_net_with_two_states() {
    let scratch = Scratch::new();
    let chip = scratch.file(
        "chip.v",
        r"module m (input c, a, b, output y); sink s (.A(a), .B(a)); sink (b); and (y, a, q);
          \$_DFF_P_ f (.C(c), .D(a), .Q(q)); \$_DFF_P_ g (.C(c), .D(b), .Q(q)); endmodule",
    );
    for command in [
        "check --lines",
        "faults -o all.faults",
        "atpg --faults all.faults -o tests.pat --report page.html",
        "fsim --patterns tests.pat --lists",
        "sim --vector 1111 --fault s/B/0 --lines --svg picture.svg",
        "table --steps",
        "diff --fault s/A/0",
        "testbench --patterns tests.pat --all-faults",
        "cnf --fault s/A/1 -o fault.cnf",
        "convert --to verilog",
        "convert --to json",
        "convert --to dot",
    ] {
        let mut program = program();
        run(
            program.current_dir(scratch.folder()).args(command.split(' ')).args([
                &chip,
                "--black-box",
                "sink",
            ]),
            "",
        )
        .ok();
    }
    let written = |name| std::fs::read_to_string(scratch.path(name)).unwrap();
    assert!(written("tests.pat").contains("inputs: a b f.state g.state\n"));
    assert!(written("all.faults").contains("\ns/A/0\ns/A/1\ns/B/0\n"));
}

#[test]
#[ignore = "needs the public circuits"]
fn taped_out_chips_compile() {
    let sky130 = "sky130hd_tt.lib.gz";
    for (chip, library, options, flip_flops) in [
        ("chips/tt_um_MichaelBell_latch_mem.v.gz", sky130, &[][..], 25),
        ("chips/sofa_cbx_1__1.v.gz", sky130, &[], 64),
        ("chips/storage.v.gz", sky130, &["--black-box", "sram_1rw1r_32_256_8_sky130"], 0),
        ("chips/digital_pll.v.gz", sky130, &["--cut-loops"], 23),
    ] {
        let netlist = public_circuit(chip);
        let library = public_circuit(&format!("cells/{library}"));
        let command = ["check", &netlist, "--liberty", &library];
        assert_eq!(stuckat_json(&[&command, options].concat())["flip_flops"], flip_flops, "{chip}");
        if let Some(flag) = options.first() {
            assert!(stuckat(&command).stderr.contains(flag), "{chip}");
        }
    }
}
