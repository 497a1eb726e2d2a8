//! Liberty cells, the cells of Yosys and declared flip-flops.

use super::{ask, lines, sample, sample_path, truth_tables};
use crate::support::{program, run};

#[test]
fn liberty_cells_have_their_functions_and_faults_only_on_their_pins() {
    let (text, options) = (sample("mapped.v"), ["--liberty", &sample_path("cells.lib")]);
    // The columns are a, b and q: supplies and the clock have none.
    assert_eq!(truth_tables(&text, &options), "y=01010110 z=01010010 q.next=01000111");
    assert_eq!(lines(&text, &options), "a a->n a->z a->q b b->n b->q q qn n y carry z");
    let answer = ask(&text, "sim", &[&options[..], &["--vector", "101", "--fault", "u3/A/0"]].concat());
    assert_eq!(answer["results"][0]["outputs"]["z"], "D'");
    assert_eq!(answer["diagnostics"], serde_json::json!([]));
}

#[test]
fn a_module_gives_a_liberty_cell_the_order_of_its_pins() {
    let text = "module AOI21 (output Y, input C, A, B); endmodule
        module m (input a, b, c, output y); AOI21 u (y, a, b, c); endmodule";
    assert_eq!(truth_tables(text, &["--liberty", &sample_path("cells.lib")]), "y=11100000");
}

#[test]
fn yosys_cells_need_no_library() {
    for (cell, pins, expected) in [
        ("ANDNOT", "AB", "0010"),
        ("ORNOT", "AB", "1011"),
        ("NMUX", "SAB", "11001010"),
        ("OAI3", "ABC", "11101010"),
        ("AOI4", "ABCD", "1110111011100000"),
        ("DFFE_PN", "ED", "00110101"),
        ("SDFFE_PN1P", "RED", "1111111101010011"),
        ("SDFFCE_PN1P", "RED", "0101111101010011"),
    ] {
        let ports: String = pins.chars().map(|pin| format!("input {pin}, ")).collect();
        let connections: String = pins.chars().map(|pin| format!(".{pin}({pin}), ")).collect();
        let rest = if cell.contains("FF") { ".C(1'b0), .Q(y)" } else { ".Y(y)" };
        let text = format!("module m ({ports}output y); \\$_{cell}_ u ({connections}{rest}); endmodule");
        assert_eq!(truth_tables(&text, &[]).rsplit('=').next(), Some(expected), "{cell}");
    }
}

#[test]
fn any_module_can_be_declared_a_flip_flop() {
    let text = "module ff (input CP, RN, EN, D, SI, output QN); initial forever; endmodule
        module m (input c, r, e, d, output y); ff u (c, r, e, d, 1'b0, y); endmodule";
    let declaration = "ff:d=D,qn=QN,clock=CP,clear=!RN,enable=!EN,ignore=SI";
    assert_eq!(truth_tables(text, &["--flip-flop", declaration]), "y=10101010 y.state.next=00110101");
    for wrong in ["ff", "ff:d=D", "ff:d=D,q=D", "ff:d=!D,q=Q", "ff:data=D,q=Q", "ff:d=,q=Q"] {
        assert_eq!(run(program().args(["check", "-", "--flip-flop", wrong]), text).status, 2, "{wrong}");
    }
}
