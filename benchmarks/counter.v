// A four-bit counter with an enable and an asynchronous reset, as gates and flip-flops. It has no scan chain.

module flip_flop (input clk, rst_n, d, output reg q);
  always @(posedge clk or negedge rst_n)
    if (!rst_n) q <= 0;
    else q <= d;
endmodule

module counter (input clk, rst_n, enable, output [3:0] count, output wrap);
  wire [4:0] carry;
  wire [3:0] next;
  assign carry[0] = enable;
  assign wrap = carry[4];

  and carries[3:0] (carry[4:1], carry[3:0], count);
  xor sums[3:0] (next, carry[3:0], count);
  flip_flop bit0 (clk, rst_n, next[0], count[0]);
  flip_flop bit1 (clk, rst_n, next[1], count[1]);
  flip_flop bit2 (clk, rst_n, next[2], count[2]);
  flip_flop bit3 (clk, rst_n, next[3], count[3]);
endmodule
