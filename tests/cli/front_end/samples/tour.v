// A little of everything that a netlist may hold, with a café in a comment.
`timescale 1ns / 1ps
`define WIDTH 4
`define INVERT(x) (~(x))

module dff (CK, Q, D);
  input CK, D;
  output Q;
  reg Q;
  always @(posedge CK) Q <= D;
endmodule

module parity #(parameter N = 2) (input [N-1:0] bits, output odd);
  assign odd = ^bits;
endmodule

(* top = 1 *)
module tour (input clk, rst_n, en, input [`WIDTH-1:0] a, input \b.0 , output [3:0] y, output reg [1:0] q, output p);
  localparam [1:0] START = 2'b10;
  supply1 vdd;
  wire [0:1] pair = {a[0], \b.0 };
  wire größe, n2, held;
  nand #(1, 2) g1 (größe, a[1], a[2]), (n2, größe, vdd);
  not inverters[1:0] (y[1:0], pair);
  buf (copy1, copy2, n2);
`ifdef WIDTH
  assign #1 y[3:2] = en ? {2{copy1}} : `INVERT(a[2 +: 2]);
`else
  assign y[3:2] = 2'd0;
`endif
  parity #(.N(3)) u1 (.bits({copy2, held, a[3] && !en}), .odd(p));
  dff state (clk, held, mixed);
  \$_MUX_ m (.A(q[0]), .B(q[1]), .S(a == 4'hA), .Y(mixed));
  always @(posedge clk or negedge rst_n)
    if (!rst_n) q <= START;
    else if (en) begin
      q[0] <= a[0];
      q[1] <= q[0];
    end
  specify
    (a => y) = 1;
  endspecify
endmodule
