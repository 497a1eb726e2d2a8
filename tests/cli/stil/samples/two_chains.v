// Two chains of plain multiplexers: si[0] -> p -> q -> r -> so[0], and si[1] -> s -> so[1].
module two_chains (input clk, rst_n, se, mode, a, input [1:0] si, output y, output [1:0] so);
  reg p, q, r, s;
  always @(posedge clk or negedge rst_n)
    if (!rst_n) p <= 1'b0;
    else p <= se ? si[0] : a;
  always @(posedge clk) begin
    q <= se ? p : ~p;
    r <= se ? q : q & s;
    s <= se ? si[1] : r ^ a;
  end
  assign y = mode & (p | s);
  assign so = {s, r};
endmodule
