// Two chains: si0 -> q0 -> q1 -> q2 -> q3 -> so0, with an inverter after q1, and si1 -> q4 -> so1.
module mixer (input clk, se, a, b, si0, si1, output y, so0, so1);
  scan_cell r0 (clk, se, si0, d0, q0);
  scan_cell r1 (clk, se, q0, d1, q1);
  not link (n1, q1);
  scan_cell r2 (clk, se, n1, d2, q2);
  scan_cell r3 (clk, se, q2, d3, q3);
  buf out (so0, q3);
  scan_cell r4 (clk, se, si1, d4, q4);
  scan_cell r5 (clk, se, q4, d5, so1);
  nand gm (m, q1, q4);
  xor g0 (d0, a, so1);
  nor g1 (d1, q0, so0);
  xnor g2 (d2, m, q2);
  nand g3 (d3, b, q2);
  or g4 (d4, d1, so1);
  and g5 (d5, m, so0);
  xor gy (y, d2, d4);
endmodule

module scan_cell (input clk, se, si, d, output reg q);
  not (capture, se);
  and (shifted, se, si), (captured, capture, d);
  or (next, shifted, captured);
  always @(posedge clk) q <= next;
endmodule
