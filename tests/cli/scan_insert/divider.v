// Two stages of one module, the second clocked by the first.
module stage (clock, reset_n, q, VDD, VSS);
  input clock, reset_n;
  output q;
  inout VDD, VSS;
  wire d;
  INV turn (.A(q), .Y(d), .VDD(VDD), .VSS(VSS));
  DFFR \state[0] (.D(d), .CK(clock), .RN(reset_n), .Q(q), .VDD(VDD), .VSS(VSS));
endmodule

module divider (input clk, rst_n, input [0:3] in, output [2:0] out, inout VDD, VSS);
  wire [1:0] taps;
  stage first (clk, rst_n, taps[0], VDD, VSS);
  stage second (.clock(taps[0]), .reset_n(rst_n), .q(taps[1]), .VDD(VDD), .VSS(VSS));
  DFF_1 sample (.D(in[0]), .CK(clk), .QN(out[2]), .VDD(VDD), .VSS(VSS));
  DFFN late (.D(taps[1]), .CK(clk), .Q(late_q), .VDD(VDD), .VSS(VSS));
  assign out[1:0] = {late_q, taps[1]};
  FILL filler (.VDD(VDD), .VSS(VSS));
endmodule
